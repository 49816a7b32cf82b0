// The work plan as a sortable table, a page at a time. Sections with no work follow the jobs.

function makeList(onChoose) {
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
  let selection, rows;
  let order = null;
  const table = makeTable(byId("jobs"), "", [...sectionColumns, ...jobColumns], (wanted) => {
    order = wanted;
    show(selection);
  });

  function sorted() {
    if (!order) return selection.jobs;
    const { column, sign } = order;
    const ranks = column.text && (column.ranks ??= textRanks(plan.ids.map((_, section) => column.text(section))));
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

  function countText() {
    const { idle, query, year, treatment } = selection;
    const parts = [
      rows.length && `${plural(rows.length, "job")}, ${costing(rows.map((job) => jobs.cost[job]))}`,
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
    table.show(rows.length + selection.idle.length, rowAt);
  }

  return { show };
}
