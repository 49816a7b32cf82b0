// The map: sections on a canvas, in metres east and south, with pan, zoom and a choice by click.

function makeMap(onChoose) {
  const [FAINT, INK, REACH_PX, MARGIN_PX, MOST_PX_A_METRE] = ["#c9ced6", "#1b2430", 14, 18, 4];
  const canvas = byId("map");
  const pen = canvas.getContext("2d");
  const xy = Float64Array.from(plan.shapes.steps);
  for (let i = 2; i < xy.length; i++) xy[i] += xy[i - 2];
  let next = 0;
  const parts = plan.shapes.section.map((section, index) =>
    ({ section, start: next, end: (next += 2 * plan.shapes.points[index]) }));
  const view = { x: 0, y: 0, zoom: 1, width: 0, height: 0, widest: 1 };
  let [layers, chosen, framed, pending] = [[], null, parts, false];

  function trace(path, { start, end }) {
    path.moveTo(xy[start], xy[start + 1]);
    // The small step gives a lone point a length, so that it is drawn as a dot.
    path.lineTo(xy[start] + 0.01, xy[start + 1]);
    for (let i = start + 2; i < end; i += 2) path.lineTo(xy[i], xy[i + 1]);
  }

  function framing(some) {
    let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const { start, end } of some) {
      for (let i = start; i < end; i += 2) {
        [left, right] = [Math.min(left, xy[i]), Math.max(right, xy[i])];
        [top, bottom] = [Math.min(top, xy[i + 1]), Math.max(bottom, xy[i + 1])];
      }
    }
    const fit = (pixels, metres) => Math.max(1, pixels - 2 * MARGIN_PX) / Math.max(metres, 600);
    const zoom = Math.min(fit(view.width, right - left), fit(view.height, bottom - top));
    return { x: (left + right) / 2, y: (top + bottom) / 2, zoom };
  }

  function frame(some) {
    framed = some.length ? some : parts;
    Object.assign(view, framing(framed));
    redraw();
  }

  function stroke(path, colour, pixels) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: pixels / view.zoom, lineCap: "round", lineJoin: "round" });
    pen.stroke(path);
  }

  function draw() {
    pending = false;
    // Twice the screen's pixels at least, so that a printed map is sharp.
    const density = Math.max(2, devicePixelRatio);
    [canvas.width, canvas.height] = [view.width * density, view.height * density];
    pen.translate(canvas.width / 2, canvas.height / 2);
    pen.scale(view.zoom * density, view.zoom * density);
    pen.translate(-view.x, -view.y);
    const crowding = Math.sqrt(parts.length / (view.width * view.height)) * view.widest / view.zoom;
    const pixels = Math.min(5, Math.max(1.3, 0.17 / crowding));
    for (const { colour, path } of layers) stroke(path, colour, colour === FAINT ? pixels * 0.6 : pixels);
    if (!chosen) return;
    for (const [colour, more] of [[INK, 9], ["#fff", 4], [INK, 0]]) stroke(chosen, colour, pixels + more);
  }

  function redraw() {
    if (!pending) requestAnimationFrame(draw);
    pending = true;
  }

  function workColours(selection) {
    const colours = new Array(sectionCount);
    const used = new Set();
    for (const job of selection.jobs) {
      if (colours[jobs.section[job]]) continue;
      colours[jobs.section[job]] = plan.colours[jobs.treatment[job]];
      used.add(jobs.treatment[job]);
    }
    const names = new Map();
    for (const index of [...used].sort((a, b) => a - b)) {
      const colour = plan.colours[index];
      names.set(colour, names.has(colour) ? "other treatments" : plan.treatments[index]);
    }
    const legend = [...names].map(([colour, name]) => [name, colour]);
    const { query, year, treatment } = selection;
    if (selection.idle.length && (query || treatment === NO_WORK)) {
      for (const section of selection.idle) colours[section] = INK;
      legend.push(["No work", INK]);
    }
    legend.push([query || (year && year !== PROGRAM) || treatment ? "Other sections" : "No work", FAINT]);
    const caption = treatment === NO_WORK ? "Sections with no work."
      : year === PROGRAM ? `The ${programName}. Each section has the colour of its first job.`
      : year === "" ? "Each section has the colour of its first job in the list."
      : `Work in ${plan.firstYear + Number(year)}.`;
    return { colours, legend, caption };
  }

  function conditionColours(selection, today) {
    const year = { "": plan.years - 1, [PROGRAM]: plan.programYears - 1 }[selection.year] ?? Number(selection.year);
    const colours = plan.now.map((now, section) =>
      selection.found[section] && plan.ratingColours[rating(today ? now : conditionIn(section, year))]);
    const caption = today ? "Condition today." : `Condition in ${plan.firstYear + year}, with this plan.`;
    return { colours, legend: Object.entries(plan.ratingColours), caption };
  }

  let lastQuery = "";
  function show(selection) {
    const shows = byId("map-shows").value;
    const { colours, legend, caption } =
      shows === "work" ? workColours(selection) : conditionColours(selection, shows === "now");
    const paths = new Map([FAINT, ...legend.map(([, colour]) => colour)].map((colour) => [colour, new Path2D()]));
    for (const part of parts) trace(paths.get(colours[part.section] || FAINT), part);
    layers = [...paths].map(([colour, path]) => ({ colour, path }));
    byId("map-legend").replaceChildren(...legend.map(([name, colour]) => element("li", {}, swatch(colour), name)));
    byId("map-caption").textContent = caption;
    if (selection.query !== lastQuery) frame(parts.filter((part) => selection.found[part.section]));
    lastQuery = selection.query;
    redraw();
  }

  function mark(...sections) {
    const wanted = new Set(sections);
    const marked = parts.filter((part) => wanted.has(part.section));
    chosen = new Path2D();
    for (const part of marked) trace(chosen, part);
    redraw();
    return marked;
  }

  function goTo(sections) {
    frame(mark(...sections));
    canvas.scrollIntoView({ block: "nearest" });
  }

  function placeOf({ clientX, clientY }) {
    const box = canvas.getBoundingClientRect();
    return [
      view.x + (clientX - box.left - box.width / 2) / view.zoom,
      view.y + (clientY - box.top - box.height / 2) / view.zoom,
    ];
  }

  function nearest([x, y]) {
    let [best, least] = [null, REACH_PX / view.zoom];
    for (const { section, start, end } of parts) {
      for (let i = start; i < end; i += 2) {
        const j = Math.min(i + 2, end - 2);
        const [dx, dy, px, py] = [xy[j] - xy[i], xy[j + 1] - xy[i + 1], x - xy[i], y - xy[i + 1]];
        const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
        const distance = Math.hypot(px - along * dx, py - along * dy);
        if (distance < least) [best, least] = [section, distance];
      }
    }
    return best;
  }

  function pan(right, down) {
    view.x += right / view.zoom;
    view.y += down / view.zoom;
    framed = null;
    redraw();
  }

  function zoom(factor, [x, y] = [view.x, view.y]) {
    const wanted = Math.min(MOST_PX_A_METRE, Math.max(view.widest / 2, view.zoom * factor));
    const kept = view.zoom / wanted;
    Object.assign(view, { x: x + (view.x - x) * kept, y: y + (view.y - y) * kept, zoom: wanted });
    pan(0, 0);
  }

  const pointers = new Map();
  let travel = 0;
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    travel = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, event);
  };
  canvas.onpointermove = (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const other = [...pointers.values()].find((one) => one !== before);
    pointers.set(event.pointerId, event);
    travel += apart(event, before);
    if (other) zoom(apart(event, other) / (apart(before, other) || 1), placeOf(other));
    else pan(before.clientX - event.clientX, before.clientY - event.clientY);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onclick = (event) => {
    const section = travel < 6 ? nearest(placeOf(event)) : null;
    if (section !== null) onChoose(section);
  };
  // The wheel scrolls the page until the map is in use.
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && document.activeElement !== canvas) return;
    event.preventDefault();
    zoom(event.deltaY < 0 ? 1.25 : 0.8, placeOf(event));
  }, { passive: false });
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (step) pan(...step);
    else zoom(factor);
  };
  byId("zoom-in").onclick = () => zoom(1.6);
  byId("zoom-out").onclick = () => zoom(1 / 1.6);
  byId("zoom-fit").onclick = () => frame(parts);

  function resize() {
    [view.width, view.height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
    view.widest = framing(parts).zoom;
    if (framed) frame(framed);
    draw();
  }
  resize();
  new ResizeObserver(resize).observe(canvas);
  return { show, mark, goTo };
}
