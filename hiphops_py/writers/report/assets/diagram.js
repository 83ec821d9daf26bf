// The architecture, one subsystem at a time, as Python laid it out.

const parts = data.parts.map(([name, parent], id) => ({ id, name, parent, sheets: [], children: new Map() }));
for (const part of parts) parts[part.parent]?.children.set(part.name, part);
for (const [id, sheet] of data.sheets.filter(([id]) => parts[id])) {
  if (typeof sheet === "number") parts[id].sheets = parts[sheet].sheets;
  else parts[id].sheets.push(sheet);
}
const PART_LINE_HEIGHT = 13;

function ancestry(id) {
  const line = [];
  for (let part = parts[id]; part; part = parts[part.parent]) line.push(part);
  return line;
}

/** A system's sheets. The `part` of a port is the system; a box of another sheet has one only if it stands for one. */
function sheetsOf(system) {
  const sheets = system.sheets.length ? system.sheets : [[0, 0, system.children.size ? "There was no room for this picture." : "", [], []]];
  return sheets.map(([width, height, note, boxes, wires]) => ({
    width,
    height,
    note,
    boxes: boxes.map(([name, kind, lines, x, y, width, height]) => (
      { name, kind, lines, x, y, width, height, part: kind === "port" ? system : system.children.get(name), isPart: ["component", "subsystem"].includes(kind) }
    )),
    wires: wires.map(([from, to, twoWay, ports, points]) => ({ from, to, twoWay, ports, points })),
  }));
}

class DiagramView {
  constructor(figure) {
    this.canvas = new Canvas(figure);
    this.trail = figure.querySelector(".trail");
    this.system = parts[0];
  }

  /** Shades by the hazard's contributions, and lights the parts and ports of the lit nodes. */
  reset(hazard, lit) {
    Object.assign(this, { hazard, shares: new Map(), litParts: new Set(), litPorts: new Set() });
    for (const [id, share, faults] of hazard?.shares ?? []) {
      for (const part of ancestry(id)) {
        const [total, fewest] = this.shares.get(part) ?? [0, faults];
        this.shares.set(part, [total + share, Math.min(fewest, faults)]);
      }
    }
    for (const [id, port] of [...lit].flatMap((node) => nodes[node].ports)) {
      for (let part = parts[id]; part && !this.litParts.has(part); part = parts[part.parent]) this.litParts.add(part);
      this.litPorts.add(`${id} ${port.replace(/\[.*\]$/, "")}`);
    }
    this.enter(!lit.size || this.litParts.has(this.system) ? this.system : parts[0]);
  }

  enter(system, page = null) {
    const sheets = sheetsOf(system);
    const firstLit = sheets.findIndex((sheet) => sheet.boxes.some((box) => box.isPart && this.litParts.has(box.part)));
    Object.assign(this, { system, sheets, page: page ?? Math.max(firstLit, 0) });
    this.draw();
    this.canvas.fit();
    const names = ancestry(system.id).reverse().map((part) => html("button", { class: "link", onclick: () => this.enter(part) }, part.name || data.name));
    this.trail.replaceChildren(...names.flatMap((name) => [" › ", name]).slice(1));
  }

  caption(part) {
    const [share, faults] = this.shares.get(part) ?? [];
    if (!faults) return { text: "", shade: 0 };
    if (!this.hazard.quantified) return { text: faults === 1 ? "direct" : `${faults} faults`, shade: 1 / faults ** 2 };
    return { text: share < 0.001 ? "< 0.1%" : `${(100 * Math.min(share, 1)).toFixed(1)}%`, shade: Math.sqrt(Math.min(share, 1)) };
  }

  draw() {
    const { width, height, boxes, wires } = this.sheets[this.page];
    const carries = (from, port, to) => (
      this.litParts.has(to.part) && (from.kind === "port" || this.litPorts.has(`${from.part?.id} ${port}`))
    );
    const isLit = ({ from, to, twoWay, ports }) => ports.some(([output, input]) => (
      carries(boxes[from], output, boxes[to]) || (twoWay && carries(boxes[to], input, boxes[from]))
    ));
    const arrow = shape("marker", { id: "arrow", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse", orient: "auto" }, shape("path", { d: "M0 0L8 4L0 8Z" }));
    const paths = [...wires].sort((a, b) => isLit(a) - isLit(b)).map((wire) => shape(
      "path",
      { class: isLit(wire) ? "wire lit" : "wire", d: `M${wire.points}`, "stroke-linejoin": "round", "marker-end": wire.twoWay ? null : "url(#arrow)" },
      shape("title", {}, wire.ports.map((pair) => pair.join(wire.twoWay ? " ↔ " : " → ")).join("\n")),
    ));
    this.canvas.draw([arrow, ...paths, ...boxes.map((box) => this.element(box))], { left: -8, top: -8, width: width + 16, height: height + 16 });
    this.writeNote();
  }

  writeNote() {
    const { system, sheets, page } = this;
    const turn = (label, to) => {
      const onclick = () => {
        this.enter(system, to);
        const buttons = [...this.canvas.note.querySelectorAll("button")];
        (buttons.find((button) => button.textContent === label) ?? buttons[0]).focus({ preventScroll: true });
      };
      return sheets[to] ? html("button", { onclick }, label) : "";
    };
    const meaning = this.hazard?.quantified ? "its share in the hazard's probability" : "how few faults it needs for the hazard";
    const legend = system.children.size ? `Each component shows ${meaning}. A box with ▸ opens. ` : "The model has no components.";
    this.canvas.note.replaceChildren(legend, `${sheets[page].note} `, turn("Previous", page - 1), turn("Next", page + 1));
  }

  element(box) {
    const opens = box.kind === "subsystem" && box.part?.children.size;
    const open = () => {
      this.enter(box.part);
      this.canvas.svg.focus({ preventScroll: true });
    };
    const { text, shade = 0 } = box.isPart ? this.caption(box.part) : {};
    const lines = [...box.lines, [text, opens && "▸"].filter(Boolean).join(" ")].filter(Boolean);
    const top = (box.height - lines.length * PART_LINE_HEIGHT) / 2 - 3;
    const outline = { width: box.width, height: box.height, rx: box.isPart ? 2 : 10, "stroke-dasharray": box.kind === "elsewhere" ? "4 2" : null };
    return shape(
      "g",
      {
        ...(opens ? { ...pressable(open), role: "button", "aria-label": `Open ${box.name}` } : {}),
        class: `part ${opens ? "node" : ""} ${box.kind !== "port" && this.litParts.has(box.part) ? "lit" : ""}`,
        transform: `translate(${box.x} ${box.y})`,
      },
      shape("title", {}, box.name),
      shape("rect", { ...outline, style: `fill: hsl(212 75% ${100 - 30 * shade}%)` }),
      lines.map((line, row) => shape("text", { x: box.width / 2, y: top + (row + 1) * PART_LINE_HEIGHT }, line)),
    );
  }
}
