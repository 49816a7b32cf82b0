// Joins the filters to the list, the map and the section's panel.

function choose(section) {
  panel.show(section);
  map?.mark(section);
}

function chooseProject(sections) {
  if (map) map.goTo(sections);
  else panel.show(sections[0]);
}

function refresh() {
  const selection = select({
    query: byId("search").value,
    year: byId("year").value,
    treatment: byId("treatment").value,
  });
  list.show(selection);
  projects?.show(selection);
  map?.show(selection);
}

const list = makeList(choose);
const projects = plan.zones && makeProjects(chooseProject);
const map = plan.shapes && makeMap(choose);
const panel = makeSectionPanel(() => map?.mark());

if (plan.programYears < plan.years) byId("year").add(new Option("The program", PROGRAM, true, true));
for (let year = 0; year < plan.years; year++) byId("year").add(new Option(plan.firstYear + year, year));
plan.treatments.forEach((name, index) => byId("treatment").add(new Option(name, index)));
byId("treatment").add(new Option("No work", NO_WORK));
document.querySelector(".filters").addEventListener("input", refresh);
refresh();
