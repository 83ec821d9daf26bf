// Joins the views: a choice in one shows in the others.

const LEADING_FIXES = 3;
const element = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [choosers, cards, lines] = [all("figure select"), all("article"), all("#hazards tbody tr")];
const tree = new TreeView(element("tree"), showDetails);
const diagram = new DiagramView(element("diagram"));
const actions = { onSelect: selectPath, onEvent: showEvent };
const advice = new TableView(element("advice"), [], actions);
const tableViews = [new TableView(element("tables"), data.tables, actions), new TableView(element("evidence"), data.evidence, actions)];
let chosen = 0; // lines, cards and `data.hazards` are in the same order

/** Shows a hazard in every view, with the path of `events`. `origin` is the element that asked for them. */
function showHazard(index, events = [], origin = null) {
  const hazard = data.hazards[index];
  const lit = hazard && events.length ? pathOf(hazard.top, new Set(events)) : new Set();
  if (index !== chosen || !origin) showOverview(index);
  const remark = lit.size ? "" : " (no path of these alone is on this page)";
  showSelection(events.length ? `Path of ${events.join(" AND ")}${remark}` : "", origin);
  element("details").replaceChildren();
  element("tree").hidden = !hazard;
  if (hazard) tree.reset(itemOf(hazard.item), lit);
  diagram.reset(hazard, lit);
}

function showOverview(index) {
  chosen = index;
  for (const chooser of choosers) chooser.selectedIndex = index;
  cards.forEach((card, own) => card.classList.toggle("other", own !== index));
  lines.forEach((line, own) => line.setAttribute("aria-current", lines.length > 1 && own === index));
  showAdvice(data.names[index]);
}

/** The first few things to do about each target that the hazard misses. */
function showAdvice(name) {
  const table = data.tables.find((own) => own.title === "What to fix first");
  const counts = new Map();
  const isLeading = ([hazard, target]) => hazard === name && counts.set(target, (counts.get(target) ?? 0) + 1).get(target) <= LEADING_FIXES;
  const rows = table?.rows.filter(isLeading).map((row) => row.slice(1)) ?? [];
  element("advice").hidden = !rows.length;
  if (rows.length) advice.open({ title: table.title, note: `${table.note} The full list is under Tables.`, columns: table.columns.slice(1), rows });
}

function showSelection(text, origin) {
  const goBack = async () => {
    if (document.fullscreenElement) await document.exitFullscreen();
    origin.scrollIntoView({ block: "center" });
    origin.focus({ preventScroll: true });
  };
  const clear = () => {
    all(".rows [aria-current]").forEach((row) => row.removeAttribute("aria-current"));
    showHazard(chosen);
  };
  for (const bar of all(".selection")) {
    const buttons = [html("button", { onclick: goBack }, "Back to the row"), html("button", { onclick: clear }, "Clear")];
    bar.replaceChildren(...(text ? [html("span", { title: text }, text), ...buttons] : []));
  }
}

/** The keyboard follows, since it would otherwise be left in a table that is out of sight. */
function goToTree() {
  if (element("tree").hidden) return;
  element("tree").scrollIntoView({ block: "start" });
  tree.canvas.svg.focus({ preventScroll: true });
}

function selectPath(name, events, origin) {
  showHazard(data.names.indexOf(name), events, origin);
  goToTree();
}

/** In the named hazard's tree; with no name, in the chosen one's or else the first that holds the event. */
function showEvent(name, node, origin) {
  const holds = (hazard) => [...waysFrom(itemOf(hazard.item)).keys()].some((item) => item.nodes.includes(node.id));
  const index = name ? data.names.indexOf(name) : tree.holderOf(node) ? chosen : data.hazards.findIndex(holds);
  if (index >= 0 && index !== chosen) showHazard(index);
  const holder = data.hazards[chosen] && tree.holderOf(node);
  if (!tree.lit.size) showSelection(holder ? node.label : `${node.label} is not in this tree`, origin);
  if (holder) tree.show(holder, node.label);
  else showDetails({ ...ABSENT, sentence: "", nodes: [node.id] });
  goToTree();
}

/** A box's whole text, and where it is written. For an event, also the nearest rules that use it. */
function showDetails(item, name) {
  const written = (node) => {
    const [place, line, rule] = data.places[node.place] ?? [];
    return place || rule ? html("p", {}, html("b", {}, node.label), rule && `${node.below.length ? " = " : ": "}${rule} `, place && html("code", {}, `${place}  ${line}`)) : "";
  };
  const own = item.nodes.map((id) => nodes[id]).filter(Boolean);
  const node = own.find((one) => one.label === name) ?? own[0];
  const reached = new Set(node && !node.below.length ? [node.id] : []);
  const users = new Map();
  for (const id of reached) {
    for (const user of nodes.filter((other) => other.below.includes(id))) {
      if (user.label && !user.label.startsWith(`${node.label},`)) users.set(user.label, user);
      else if (reached.size < 20) reached.add(user.id);
    }
  }
  const channels = item.names.filter(Boolean).length > 1 && html("span", { class: "quiet" }, ` ${item.names.join(", ")}`);
  const places = [node, ...users.values()].filter(Boolean).slice(0, 6).map(written);
  element("details").replaceChildren(html("p", {}, item.sentence, channels), ...places);
}

function setPrinting(isPrinting) {
  for (const { canvas } of [tree, diagram]) Object.assign(canvas, { isPrinting }).update();
  for (const view of tableViews) {
    if (isPrinting) view.drawForPrint();
    else view.draw();
  }
}

for (const chooser of choosers) {
  chooser.append(...data.hazards.map((hazard) => html("option", {}, hazard.name)));
  chooser.hidden = data.hazards.length < 2;
  chooser.onchange = () => showHazard(chooser.selectedIndex);
}
if (lines.length > 1) lines.forEach((line, index) => filled(line, pressable(() => showHazard(index)), []));
data.hazards.forEach((hazard, index) => {
  for (const row of cards[index] ? all("[data-events]", cards[index]) : []) {
    filled(row, pressable(() => selectPath(hazard.name, JSON.parse(row.dataset.events), row)), []);
  }
});
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
showHazard(0);
