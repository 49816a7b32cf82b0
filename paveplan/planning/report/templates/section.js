// One section: why it gets what it gets, its condition over time, and its jobs.

function makeSectionPanel(onClose) {
  const panel = byId("section");
  const SVG = document.querySelector("svg").namespaceURI;
  const shape = (tag, attributes, ...children) =>
    filled(document.createElementNS(SVG, tag), attributes, children);
  let opener = null;

  function why(section, [first]) {
    const reason = textOf(plan.reason, section);
    const wanted = textOf(plan.wantedTreatment, section);
    const sentences = [plan.reasons[reason]];
    if (!hasWork[section]) sentences.unshift("No work is planned.");
    if (wanted && reason !== "best") {
      const year = plan.wantedYear[section];
      const same = plan.treatments[jobs.treatment[first]] === wanted && plan.firstYear + jobs.year[first] === year;
      sentences.push(same
        ? "With no budget limit it would start the same way, and differ later."
        : `With no budget limit, its first job would be ${wanted} in ${year}.`);
    }
    return element("p", { class: "why" }, sentences.join(" "));
  }

  // A job is a step at the start of its year, from the condition before it to that after.
  function chart(section, own) {
    const course = [];
    for (let year = 0; year < plan.years; year++) {
      const job = own.find((one) => jobs.year[one] === year);
      if (job !== undefined) course.push([year, jobs.before[job]]);
      course.push([year, conditionIn(section, year)]);
    }
    const limits = [plan.scale.good, plan.scale.fair];
    const reach = [...course.map(([, value]) => value / conditionUnit), ...limits];
    const [low, high] = [Math.min(...reach), Math.max(...reach)];
    const across = (year) => (plan.years > 1 ? (100 * year) / (plan.years - 1) : 50);
    const down = (value) => (100 * (plan.scale.direction > 0 ? high - value : value - low)) / (high - low || 1);
    const points = course.map(([year, value]) => `${across(year)},${down(value / conditionUnit)}`);
    const dot = (year, colour, r) =>
      shape("circle", { cx: `${across(year)}%`, cy: `${down(conditionIn(section, year) / conditionUnit)}%`, r, fill: colour });
    const ends = [low, high].filter((end) => limits.every((limit) => Math.abs(down(end) - down(limit)) > 15));
    const marks = [
      ...ends.map((end) =>
        shape("text", { class: "y", x: -8, y: `${down(end)}%`, dy: ".32em" }, end.toFixed(plan.decimals - 1))),
      ...limits.flatMap((limit) => [
        shape("line", { class: "grid", x2: "100%", y1: `${down(limit)}%`, y2: `${down(limit)}%` }),
        shape("text", { class: "y", x: -8, y: `${down(limit)}%`, dy: ".32em" }, String(limit)),
      ]),
      ...[...new Set([0, Math.floor((plan.years - 1) / 2), plan.years - 1])].map((year) =>
        shape("text", { class: "x", x: `${across(year)}%`, y: "100%", dy: "1.5em" }, String(plan.firstYear + year))),
      shape("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
        shape("polyline", { points: points.join(" "), stroke: "#57616f" })),
      dot(plan.years - 1, "#57616f", 3),
      ...own.map((job) => dot(jobs.year[job], plan.colours[jobs.treatment[job]], 5)),
    ];
    return element("div", { class: "plot" }, shape("svg", { role: "img", "aria-label": "Condition by year" }, ...marks));
  }

  function sequence(own) {
    const line = (tag, cells) => element("tr", {}, ...cells.map((cell, index) =>
      element(tag, index > 1 ? { class: "figure" } : {}, ...[cell].flat())));
    const payer = (job) => (jobs.fund ? element("div", { class: "quiet" }, `Fund: ${textOf(jobs.fund, job) || "none"}`) : "");
    const rows = own.map((job) => line("td", [
      String(plan.firstYear + jobs.year[job]), [...treatmentLabel(job), payer(job)], money(jobs.cost[job]),
      conditionText(conditionAfter(job)), ratioText(jobs.ratio[job]),
    ]));
    return element("table", {},
      element("thead", {}, line("th", ["Year", "Treatment", "Cost", "After", "Savings/cost"])),
      element("tbody", {}, ...rows));
  }

  function past(section) {
    const lines = plan.past && textOf(plan.past, section);
    return lines ? [element("h4", {}, "Past work"), ...lines.split("\n").map((line) => element("div", {}, line))] : [];
  }

  function facts(section) {
    const pairs = [
      ["Family", textOf(plan.family, section)],
      ["Project", plan.project && textOf(plan.project, section)],
      ["Area", `${whole(plan.area[section])} ${plan.areaUnit}`],
      ...plan.own.map((column) => [column.name, textOf(column, section)]),
    ].filter(([, value]) => value);
    return element("dl", {}, ...pairs.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
  }

  function show(section) {
    const own = [];
    jobs.section.forEach((owner, job) => owner === section && own.push(job));
    const rated = (value) => `${conditionText(value)} (${rating(value)})`;
    const place = plan.labels.map((index) => textOf(plan.own[index], section)).filter(Boolean);
    const last = plan.years - 1;
    byId("section-body").replaceChildren(
      element("h3", { id: "section-title" }, `Section ${plan.ids[section]}`),
      element("div", { class: "quiet" }, place.join(" · ")),
      why(section, own),
      element("p", {}, `Condition is ${rated(plan.now[section])} today and `
        + `${rated(conditionIn(section, last))} in ${plan.firstYear + last}.`),
      chart(section, own),
      own.length ? sequence(own) : "",
      ...past(section),
      facts(section));
    if (!panel.contains(document.activeElement)) opener = document.activeElement;
    panel.hidden = false;
    panel.scrollTop = 0;
    panel.focus({ preventScroll: true });
  }

  function close() {
    if (panel.hidden) return;
    panel.hidden = true;
    opener?.focus({ preventScroll: true });
    onClose();
  }

  byId("close").onclick = close;
  document.addEventListener("keydown", (event) => event.key === "Escape" && close());
  return { show };
}
