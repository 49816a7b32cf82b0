// The plan's data, and the filter that the list and the map share.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("data").textContent);
const jobs = plan.jobs;
const sectionCount = plan.ids.length;
const NO_WORK = "none";
const PROGRAM = "program";
const programName = `program, ${plan.firstYear}${plan.programYears > 1 ? `–${plan.firstYear + plan.programYears - 1}` : ""}`;

// Children that are strings become text, so nothing from an inventory is ever read as markup.
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const element = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
const swatch = (colour) => element("i", { class: "key", style: `color:${colour}` });

const wholeFormat = new Intl.NumberFormat("en-US");
const whole = (value) => wholeFormat.format(value);
const money = (value) => `${value < 0 ? "-" : ""}${plan.currency}${whole(Math.abs(value))}`;
const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const conditionUnit = 10 ** plan.decimals;
const conditionText = (value) => (value / conditionUnit).toFixed(plan.decimals);
const ratioText = (value) => (value === null ? "–" : (value / 100).toFixed(2));
const textOf = (column, section) => column.values[column.codes[section]];
const conditionIn = (section, year) => plan.conditions[section * plan.years + year];
const conditionAfter = (job) => conditionIn(jobs.section[job], jobs.year[job]);
const treatmentLabel = (job) => [
  swatch(plan.colours[jobs.treatment[job]]),
  plan.treatments[jobs.treatment[job]],
];

function rating(value) {
  const { good, fair, direction } = plan.scale;
  const reaches = (limit) => (value / conditionUnit - limit) * direction >= -1e-9;
  return reaches(good) ? "good" : reaches(fair) ? "fair" : "poor";
}

const hasWork = new Uint8Array(sectionCount);
for (const section of jobs.section) hasWork[section] = 1;

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let searchTexts = null;

// Sections whose text holds the phrase; failing that, those whose text holds each of its words.
function sectionsMatching(query) {
  const words = folded(query).split(/\s+/).filter(Boolean);
  if (!words.length) return new Uint8Array(sectionCount).fill(1);
  if (!searchTexts) {
    const own = plan.own.filter((column, index) => column.words || plan.labels.includes(index));
    const columns = [plan.family, ...(plan.project ? [plan.project] : []), ...own].map(({ values, codes }) => ({
      values: values.map((value) => folded(value).replace(/\s+/g, " ")),
      codes,
    }));
    searchTexts = plan.ids.map((id, section) =>
      [folded(id), ...columns.map((column) => textOf(column, section))].join("\n"));
  }
  const holding = (terms) =>
    Uint8Array.from(searchTexts, (text) => terms.every((term) => text.includes(term)));
  const exact = holding([words.join(" ")]);
  return exact.includes(1) ? exact : holding(words);
}

// `year` and `treatment` are indexes as text, or "" for all. `year` may also be PROGRAM.
function select({ query, year, treatment }) {
  const found = sectionsMatching(query);
  const chosen = [];
  const idle = [];
  const [onlyYear, onlyTreatment] = [Number(year), Number(treatment)];
  const inYears = (own) => (year === PROGRAM ? own < plan.programYears : year === "" || own === onlyYear);
  const worked = year === PROGRAM ? new Uint8Array(sectionCount) : hasWork;
  jobs.section.forEach((section, job) => {
    if (!found[section] || !inYears(jobs.year[job])) return;
    worked[section] = 1;
    if (treatment === "" || jobs.treatment[job] === onlyTreatment) chosen.push(job);
  });
  if (treatment === NO_WORK || (treatment === "" && (year === "" || year === PROGRAM))) {
    found.forEach((is, section) => is && !worked[section] && idle.push(section));
  }
  return { found, jobs: chosen, idle, query: query.trim(), year, treatment };
}
