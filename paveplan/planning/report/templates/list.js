// The work plan as a sortable table, a page at a time. Sections with no work follow the jobs.

function makeList(onChoose) {
  const PAGE_ROWS = 20;
  const collator = new Intl.Collator("en", { numeric: true });
  const ofSection = (name, text) => ({ name, text });
  const ofJob = (name, key, cell, kind = "figure") => ({ name, key, cell, kind });
  const figure = (name, values, text, kind) =>
    ofJob(name, (job) => values[job], (job) => [text(values[job])], kind);
  const sectionColumns = [
    ofSection("Section", (section) => plan.ids[section]),
    ...plan.labels.map((index, place) => ({
      ...ofSection(plan.headings[place], (section) => textOf(plan.own[index], section)),
      kind: place ? "place minor" : "place",
    })),
  ];
  const jobColumns = [
    figure("Year", jobs.year, (year) => String(plan.firstYear + year), "year"),
    ofJob("Treatment", (job) => jobs.treatment[job], treatmentLabel, ""),
    figure("Cost", jobs.cost, money),
    ...(jobs.fund ? [ofJob("Fund", (job) => jobs.fund.codes[job], (job) => [textOf(jobs.fund, job)], "minor")] : []),
    ofJob("Condition", (job) => jobs.before[job],
      (job) => [`${conditionText(jobs.before[job])} → ${conditionText(conditionAfter(job))}`]),
    figure("Savings", jobs.savings, money),
    figure("Savings/cost", jobs.ratio, ratioText),
  ];
  const [head, body] = [byId("jobs").tHead.rows[0], byId("jobs").tBodies[0]];
  let selection, rows, page;
  let order = null;

  function textRanks(column) {
    const texts = plan.ids.map((_, section) => column.text(section));
    const ranks = new Map([...new Set(texts)].sort(collator.compare).map((text, i) => [text, i]));
    return texts.map((text) => ranks.get(text));
  }

  function sorted() {
    if (!order) return selection.jobs;
    const { column, sign } = order;
    const ranks = column.text && (column.ranks ??= textRanks(column));
    const key = ranks ? (job) => ranks[jobs.section[job]] : column.key;
    return selection.jobs.slice().sort((a, b) => sign * (key(a) - key(b)));
  }

  function row(section, cells) {
    const [id, ...labels] = sectionColumns.map((column) => column.text(section));
    const line = element("tr", {},
      element("td", {}, element("button", {}, id)),
      ...labels.map((text, i) => element("td", { class: sectionColumns[i + 1].kind, title: text }, text)),
      ...cells);
    line.onclick = () => onChoose(section);
    return line;
  }

  function rowAt(index) {
    if (index < rows.length) {
      const job = rows[index];
      const cells = jobColumns.map((column) => element("td", { class: column.kind }, ...column.cell(job)));
      return row(jobs.section[job], cells);
    }
    const section = selection.idle[index - rows.length];
    const why = hasWork[section] ? "No work in the program. It has some in the outlook."
      : `No work. ${plan.reasons[textOf(plan.reason, section)]}`;
    return row(section, [element("td", { colspan: jobColumns.length, class: "quiet why" }, why)]);
  }

  function turnTo(wanted) {
    page = wanted;
    const total = rows.length + selection.idle.length;
    const [first, last] = [page * PAGE_ROWS, Math.min(total, (page + 1) * PAGE_ROWS)];
    body.replaceChildren(...Array.from({ length: last - first }, (_, i) => rowAt(first + i)));
    byId("range").textContent = total ? `Rows ${whole(first + 1)}–${whole(last)} of ${whole(total)}` : "";
    byId("previous").disabled = page === 0;
    byId("next").disabled = last === total;
  }

  function countText() {
    const { idle, query, year, treatment } = selection;
    const cost = rows.reduce((sum, job) => sum + jobs.cost[job], 0);
    const about = new Intl.NumberFormat("en-US", { notation: "compact", minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
    const parts = [
      rows.length && `${plural(rows.length, "job")}, costing ${plan.currency}${about.format(cost).replace("K", "k")}`,
      idle.length && `${plural(idle.length, "section")} with no work`,
    ];
    // A printed page has no controls, so the line names the filter.
    const filters = [
      query && `“${query}”`,
      year === PROGRAM ? programName : year !== "" && plan.firstYear + Number(year),
      treatment !== "" && plan.treatments[treatment],
    ].filter(Boolean).join(", ");
    return (parts.filter(Boolean).join("; ") || "Nothing matches") + (filters && ` (${filters})`);
  }

  function show(chosen) {
    selection = chosen;
    rows = sorted();
    byId("count").textContent = countText();
    turnTo(0);
  }

  for (const column of [...sectionColumns, ...jobColumns]) {
    const cell = element("th", { scope: "col", class: column.kind ?? "" }, element("button", {}, column.name));
    cell.onclick = () => {
      order = { column, sign: order?.column === column ? -order.sign : column.kind === "figure" ? -1 : 1 };
      for (const other of head.cells) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
      show(selection);
    };
    head.append(cell);
  }
  byId("previous").onclick = () => turnTo(page - 1);
  byId("next").onclick = () => turnTo(page + 1);
  return { show };
}
