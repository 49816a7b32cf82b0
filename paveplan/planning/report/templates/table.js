// A table that sorts by its headings and shows a page at a time.

const collator = new Intl.Collator("en", { numeric: true });

function textRanks(texts) {
  const ranks = new Map([...new Set(texts)].sort(collator.compare).map((text, i) => [text, i]));
  return texts.map((text) => ranks.get(text));
}

// `prefix` starts the ids of its pager. `onSort` gets the column, and 1 or -1 for its direction.
function makeTable(table, prefix, columns, onSort) {
  const [PAGE_ROWS, MOST_PRINTED] = [20, 500];
  const [head, body] = [table.tHead.rows[0], table.tBodies[0]];
  const [range, previous, next] = ["range", "previous", "next"].map((name) => byId(prefix + name));
  let [total, rowAt, page, order] = [0, null, 0, null];

  function fill(first, rows) {
    const last = Math.min(total, first + rows);
    body.replaceChildren(...Array.from({ length: last - first }, (_, i) => rowAt(first + i)));
    range.textContent = total ? `Rows ${whole(first + 1)}–${whole(last)} of ${whole(total)}` : "";
    [previous.disabled, next.disabled] = [first === 0, last === total];
  }

  function turnTo(wanted) {
    page = wanted;
    fill(page * PAGE_ROWS, PAGE_ROWS);
  }

  function show(count, makeRow) {
    [total, rowAt] = [count, makeRow];
    turnTo(0);
  }

  function printWhole() {
    addEventListener("beforeprint", () => total <= MOST_PRINTED && fill(0, total));
    addEventListener("afterprint", () => turnTo(page));
  }

  for (const column of columns) {
    const cell = element("th", { scope: "col", class: column.kind ?? "" }, element("button", {}, column.name));
    cell.onclick = () => {
      order = { column, sign: order?.column === column ? -order.sign : cell.matches(".figure") ? -1 : 1 };
      for (const other of head.cells) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
      onSort(order);
    };
    head.append(cell);
  }
  previous.onclick = () => turnTo(page - 1);
  next.onclick = () => turnTo(page + 1);
  return { show, printWhole };
}

const compact = new Intl.NumberFormat("en-US", { notation: "compact", minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
const costing = (costs) =>
  `costing ${plan.currency}${compact.format(costs.reduce((sum, cost) => sum + cost, 0)).replace("K", "k")}`;
