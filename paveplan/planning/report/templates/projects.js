// The program's projects. One is listed if any of its jobs passes the filters.

function makeProjects(onChoose) {
  const zones = plan.zones;
  const firstJob = [];
  zones.ofJob.forEach((zone, job) => (firstJob[zone] ??= job));
  const hundredths = (value) => (value / 100).toFixed(2);
  const column = (name, kind, key, cell) => ({ name: zones.headings[name], kind, key, cell });
  const figure = (name, text, kind = "figure") =>
    zones[name] && column(name, kind, (zone) => zones[name][zone], (zone) => [text(zones[name][zone])]);
  const words = (name, kind) => {
    const ranks = zones[name] && textRanks(zones[name].values);
    return ranks && column(name, kind, (zone) => ranks[zones[name].codes[zone]], (zone) => [textOf(zones[name], zone)]);
  };
  const ofJob = (name, values, cell) => column(name, "", (zone) => values[firstJob[zone]], (zone) => cell(firstJob[zone]));
  const columns = [
    column("work_zone", "", (zone) => zone, (zone) => [element("button", {}, String(zones.work_zone[zone]))]),
    ofJob("year", jobs.year, (job) => [String(plan.firstYear + jobs.year[job])]),
    { ...(words("street", "place") ?? words("from", "place")), name: "Street, from – to", cell: place },
    ofJob("treatment", jobs.treatment, treatmentLabel),
    figure("length", hundredths),
    figure("area", whole),
    figure("unit_price", (cents) => plan.currency + hundredths(cents)),
    figure("extras", money),
    figure("setup_cost", money),
    figure("cost", money, "figure total"),
    words("fund", "minor"),
    words("district", "minor"),
    {
      ...figure("condition_before"),
      name: "Condition",
      cell: (zone) => [[zones.condition_before, zones.condition_after].map((all) => conditionText(all[zone])).join(" → ")],
    },
    { ...figure("savings_cost_ratio", ratioText), name: "Savings/\u200bcost" },
  ].filter(Boolean);
  let [rows, order] = [[], null];
  const table = makeTable(byId("projects"), "project-", columns, (wanted) => {
    order = wanted;
    list();
  });
  table.printWhole();

  function place(zone) {
    const limits = new Set([textOf(zones.from, zone), textOf(zones.to, zone)]);
    return [zones.street ? textOf(zones.street, zone) : "", element("div", { class: "quiet" }, [...limits].join(" – "))];
  }

  function row(zone) {
    const line = element("tr", {}, ...columns.map(({ kind, cell }) => element("td", { class: kind }, ...cell(zone))));
    line.onclick = () => onChoose(jobs.section.filter((_, job) => zones.ofJob[job] === zone));
    return line;
  }

  function list() {
    rows.sort((a, b) => (order ? order.sign * (order.column.key(a) - order.column.key(b)) : 0) || a - b);
    table.show(rows.length, (index) => row(rows[index]));
  }

  function show(selection) {
    rows = [...new Set(selection.jobs.map((job) => zones.ofJob[job]))].filter((zone) => zone !== undefined);
    byId("project-count").textContent = rows.length
      ? `${plural(rows.length, "project")}, ${costing(rows.map((zone) => zones.cost[zone]))}`
      : Number(selection.year) >= plan.programYears ? "Projects are drawn up for the program years only" : "No project matches";
    list();
  }
  return { show };
}
