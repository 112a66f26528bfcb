// The repair view. It places vertices by the same rule as `diogenes repair`, and draws only a
// window of the line, so that a click costs little however long the line is.
const WINDOW = Math.min(design.sites, 18);
const PITCH = 58, LEFT = 44, PE_TOP = 22, PE_HEIGHT = 30, SLOT = 8, BUNDLE_GAP = 14, BEND = 7;
const FAULTY = "#b31d28", IDLE = "#ffffff", UNUSED_SLOT = "#e1e4e8";
const byId = (id) => document.getElementById(id);
const faults = new Set();

const bundleTops = [PE_TOP + PE_HEIGHT + 20];
for (const slots of design.bundles) bundleTops.push(bundleTops.at(-1) + slots * SLOT + BUNDLE_GAP);

function currentGraph() {
  return design.graphs[byId("graph")?.selectedIndex ?? 0];
}

// The vertex and code of each site. With too many faults, every site is bypassed.
function place(graph) {
  const fits = design.sites - faults.size >= graph.vertices.length;
  let next = 0;
  const sites = Array.from({ length: design.sites }, (_, site) => {
    if (!fits || faults.has(site) || next === graph.vertices.length) return { code: 0 };
    return { vertex: graph.vertices[next], code: graph.codes[next++] };
  });
  return { fits, sites };
}

function fill(site, { code }) {
  return faults.has(site) ? FAULTY : code ? design.roles[code - 1].colour : IDLE;
}

function describe(site, { vertex, code }) {
  return `site ${site}: ${code ? `${vertex}, code ${code}` : faults.has(site) ? "faulty" : "spare"}`;
}

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// One bundle's live wires across the window, found by running its stack from the west end.
function wires(page, graph, sites, first) {
  const y = (slot) => bundleTops[page] + slot * SLOT;
  const portX = (x, port) => x + 8 + ((PITCH - 30) * (port + 0.5)) / design.portNames.length;
  let depth = graph.hostLinks.filter(([word]) => design.hostPorts[word].page === page).length;
  let path = "";
  for (let site = 0; site < first + WINDOW; site++) {
    const role = design.roles[sites[site].code - 1];
    const pops = role?.pops[page] ?? [], pushes = role?.pushes[page] ?? [];
    const x = LEFT + (site - first) * PITCH, pe = PE_TOP + PE_HEIGHT;
    if (site >= first) {
      if (site === first) for (let slot = 0; slot < depth; slot++) path += `M4 ${y(slot)}H${x}`;
      pops.forEach((port, slot) => (path += `M${x} ${y(slot)}H${portX(x, port)}V${pe}`));
      pushes.forEach((port, slot) => (path += `M${portX(x, port)} ${pe}V${y(slot)}H${x + PITCH}`));
      // Slots move down before the ports and up after them, so that a bundle never crosses itself.
      const shift = pushes.length - pops.length, bendAt = shift > 0 ? x : x + PITCH - 22;
      for (let slot = pops.length; slot < depth; slot++) {
        path += `M${x} ${y(slot)}H${bendAt}L${bendAt + BEND} ${y(slot + shift)}H${x + PITCH}`;
      }
    }
    depth += pushes.length - pops.length;
  }
  return path;
}

function drawLine(graph, { fits, sites }) {
  const svg = byId("line"), first = byId("first").valueAsNumber, width = LEFT + WINDOW * PITCH;
  svg.replaceChildren();
  svg.setAttribute("width", width);
  svg.setAttribute("height", bundleTops.at(-1));
  design.bundles.forEach((slots, page) => {
    const rails = Array.from({ length: slots }, (_, i) => `M4 ${bundleTops[page] + i * SLOT}H${width}`);
    add(svg, "path", { d: rails.join(""), stroke: UNUSED_SLOT });
  });
  design.pageColours.forEach((stroke, page) => {
    const d = fits ? wires(page, graph, sites, first) : "";
    add(svg, "path", { d, stroke, fill: "none", "stroke-width": 1.8, class: "bundle" });
  });
  if (graph.hostLinks.length && first === 0) add(svg, "text", { x: 4, y: bundleTops[0] - 8 }, "host");
  for (let site = first; site < first + WINDOW; site++) {
    const box = add(svg, "g", { "data-site": site, "text-anchor": "middle" });
    const x = LEFT + (site - first) * PITCH - 4, middle = x + (PITCH - 6) / 2;
    const name = faults.has(site) ? "faulty" : (sites[site].vertex ?? "spare");
    const ink = faults.has(site) ? IDLE : sites[site].code ? "#000" : "#6e7781";
    add(box, "title", {}, describe(site, sites[site]));
    add(box, "text", { x: middle, y: PE_TOP - 6, fill: "#57606a" }, site);
    const outline = { x, y: PE_TOP, width: PITCH - 6, height: PE_HEIGHT, rx: 4, stroke: "#57606a" };
    add(box, "rect", { ...outline, fill: fill(site, sites[site]) });
    const short = name.length > 7 ? `${name.slice(0, 6)}…` : name;
    add(box, "text", { x: middle, y: PE_TOP + 19, fill: ink }, short);
  }
}

function update() {
  const graph = currentGraph(), plan = place(graph), spares = design.sites - graph.vertices.length;
  plan.sites.forEach((held, site) => {
    const button = byId("sites").children[site];
    button.style.background = fill(site, held);
    button.title = describe(site, held);
    button.setAttribute("aria-pressed", faults.has(site));
  });
  byId("status").className = plan.fits ? "" : "lost";
  byId("status").textContent = plan.fits
    ? `${faults.size ? "Repaired" : "No faults"}: ${faults.size} of ${spares} spares used.`
    : `Unrepairable: more faults (${faults.size}) than spares (${spares}).`;
  const listed = [...faults].sort((a, b) => a - b).join(",");
  byId("command").textContent =
    `diogenes repair .${listed && ` --faults ${listed}`}` +
    (design.graphs.length > 1 ? ` --graph ${graph.name}` : "");
  const codes = plan.sites.map(({ code }) => code.toString(2).padStart(design.controlBits, "0"));
  byId("bitstream").textContent = plan.fits ? codes.reverse().join("") : "";
  drawLine(graph, plan);
}

function toggle(event) {
  const clicked = event.target.closest("[data-site]");
  if (!clicked) return;
  const site = Number(clicked.dataset.site), first = byId("first").valueAsNumber;
  if (!faults.delete(site)) faults.add(site);
  if (site < first || site >= first + WINDOW) byId("first").value = site - (WINDOW >> 1);
  update();
}

for (let site = 0; site < design.sites; site++) add(byId("sites"), "button", { "data-site": site }, site);
byId("first").max = design.sites - WINDOW;
byId("pan").hidden = design.sites === WINDOW;
byId("sites").addEventListener("click", toggle);
byId("line").addEventListener("click", toggle);
byId("first").addEventListener("input", () => drawLine(currentGraph(), place(currentGraph())));
byId("graph")?.addEventListener("change", update);
byId("clear").addEventListener("click", () => {
  faults.clear();
  update();
});
update();
