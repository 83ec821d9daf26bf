// Joins the views: a choice in one shows in the others.

const element = (id) => document.getElementById(id);
const chooser = element("hazard");
const tree = new TreeView(element("tree"), showDetails);
const diagram = new DiagramView(element("diagram"));
const tables = new TableView(element("tables"), selectPath, showEvent);

function showHazard(events = []) {
  const hazard = data.hazards[chooser.selectedIndex];
  const lit = hazard && events.length ? pathOf(hazard.top, new Set(events)) : new Set();
  const remark = lit.size ? "" : " (no path of these alone is on this page)";
  element("selection").textContent = events.length ? `Path of ${events.join(" AND ")}${remark}` : "Select a row of a table to see its path.";
  element("clear").hidden = !events.length;
  element("details").replaceChildren();
  if (hazard) tree.reset(hazard.top, lit);
  diagram.reset(hazard, lit);
}

function choose(name) {
  const index = data.hazards.findIndex((hazard) => hazard.name === name);
  const isNew = index >= 0 && index !== chooser.selectedIndex;
  if (isNew) chooser.selectedIndex = index;
  return isNew;
}

function selectPath(hazard, events) {
  choose(hazard);
  showHazard(events);
  element("paths").scrollIntoView({ block: "nearest" });
}

function showEvent(hazard, node) {
  if (choose(hazard)) showHazard();
  if (data.hazards.length) tree.show(node.id);
  else showDetails(node);
  element("details").scrollIntoView({ block: "nearest" });
}

/** Where a node is written; for an event, also the nearest rules that use it. */
function showDetails(node) {
  const written = (own) => {
    const [place, line, rule] = data.places[own.place] ?? [];
    return html("p", {}, html("b", {}, own.label || own.symbol.toUpperCase()), rule && `${own.below.length ? " = " : ": "}${rule}`, place && html("code", {}, `${place}  ${line}`));
  };
  const reached = new Set(node.below.length ? [] : [node.id]);
  const users = new Map();
  for (const id of reached) {
    for (const user of nodes.filter((other) => other.below.includes(id))) {
      if (user.label && !user.label.startsWith(`${node.label},`)) users.set(user.label, user);
      else if (reached.size < 20) reached.add(user.id);
    }
  }
  element("details").replaceChildren(...[node, ...users.values()].slice(0, 6).map(written));
}

function setPrinting(isPrinting) {
  for (const { canvas } of [tree, diagram]) Object.assign(canvas, { isPrinting }).update();
  if (isPrinting) tables.drawForPrint();
  else tables.draw();
}

chooser.append(...data.hazards.map((hazard) => html("option", {}, hazard.name)));
chooser.onchange = () => showHazard();
element("clear").onclick = () => {
  showHazard();
  tables.draw();
};
element("tree").hidden = !data.hazards.length;
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
showHazard();
