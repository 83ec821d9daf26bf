// The architecture, one subsystem at a time.

const parts = data.parts.map(([name, parent, position, links], id) => ({ id, name, parent, position, links, children: [] }));
for (const part of parts) parts[part.parent]?.children.push(part);
const [PART_WIDTH, PART_LINE, COLUMN, PAGE, BAND, STACK, SPREAD] = [116, 16, 156, 120, 5, 10, 1.5];

function ancestry(id) {
  const line = [];
  for (let part = parts[id]; part; part = parts[part.parent]) line.push(part);
  return line;
}

/** Each box's column: one to the right of all that feeds it, apart from feedback. */
function rank(boxes) {
  const finished = [];
  const visit = (box) => {
    if (box.column !== undefined) return;
    box.column = 0;
    box.targets.forEach(visit);
    box.finish = finished.push(box);
  };
  [...boxes.filter((box) => !box.sources.length), ...boxes].forEach(visit);
  for (const box of finished.reverse()) {
    for (const target of box.targets) if (target.finish < box.finish) target.column = Math.max(target.column, box.column + 1);
  }
  return finished;
}

/** In columns along the flow, which wrap into bands so that a long chain stays readable. */
function placeByFlow(boxes) {
  const columns = [];
  for (const box of rank(boxes).sort((a, b) => a.order - b.order)) {
    if (box.sources.length || box.targets.length) (columns[box.column] ??= []).push(box);
  }
  const loose = boxes.filter((box) => !box.sources.length && !box.targets.length);
  const chunks = (list, size) => Array.from({ length: Math.ceil(list.length / size) }, (_, n) => list.slice(n * size, (n + 1) * size));
  const stacks = [...columns.flatMap((column) => chunks(column, STACK)), ...chunks(loose, Math.ceil(loose.length / BAND) || 1)];
  let top = 0;
  for (const band of chunks(stacks, stacks.length > BAND + 2 ? BAND : BAND + 2)) {
    const bottoms = band.map((stack, column) => stack.reduce((y, box) => {
      Object.assign(box, { x: column * COLUMN, y });
      return y + box.height + 22;
    }, top));
    top = Math.max(...bottoms) + 30;
  }
}

/** Where Simulink has them, spread out, and pushed down where a label needs more room than its block had. */
function placeAsSaved(boxes) {
  const saved = boxes.filter((box) => box.position);
  for (const box of saved) {
    const [left, top, right, bottom] = box.position;
    Object.assign(box, { x: (left + right) / 2 * SPREAD, y: (top + bottom) / 2 * SPREAD - box.height / 2 });
  }
  const [xs, top] = [saved.map((box) => box.x), Math.min(...saved.map((box) => box.y))];
  for (const box of boxes.filter((other) => !other.position)) {
    const partner = [...box.sources, ...box.targets].find((other) => other.position);
    Object.assign(box, { x: box.sources.length ? Math.max(...xs) + COLUMN : Math.min(...xs) - COLUMN, y: partner?.y ?? top });
  }
  const placed = [];
  for (const box of [...boxes].sort((a, b) => a.y - b.y)) {
    const touches = (other) => Math.abs(other.x - box.x) < PART_WIDTH + 14 && box.y < other.y + other.height + 11 && other.y < box.y + box.height + 11;
    for (let other; (other = placed.find(touches));) box.y = other.y + other.height + 12;
    placed.push(box);
  }
}

function wire(from, to) {
  const [x1, y1, x2, y2] = [from.x + PART_WIDTH / 2, from.y + from.height / 2, to.x - PART_WIDTH / 2, to.y + to.height / 2];
  if (x2 > x1 && (x2 - x1 < COLUMN || Math.abs(y2 - y1) > 20)) return `M${x1} ${y1}C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}`;
  const lane = to.y > from.y + from.height ? to.y - 9 : to.y + to.height + 7; // round the boxes in between
  return `M${x1} ${y1}h9V${lane}H${x2 - 13}V${y2}H${x2}`;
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
    const firstLit = Math.max(system.children.findIndex((part) => this.litParts.has(part)), 0);
    Object.assign(this, { system, page: page ?? Math.floor(firstLit / PAGE) });
    this.draw();
    this.canvas.fit(0.55);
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
    const { system, page } = this;
    const boxes = new Map();
    const add = (key, name, own) => {
      const lines = [...wrapped(name, PART_LINE), own.text].filter(Boolean);
      if (!boxes.has(key)) boxes.set(key, { ...own, name, lines, height: lines.length * LINE_HEIGHT + 10, order: boxes.size, sources: [], targets: [] });
      return boxes.get(key);
    };
    for (const part of system.children.slice(page * PAGE, (page + 1) * PAGE)) {
      add(part.id, part.name + (part.children.length ? " ▸" : ""), { part, position: part.position, ...this.caption(part) });
    }
    const isHere = (id) => id === system.id || boxes.has(id);
    const links = system.links.filter(([from, , to]) => isHere(from) && isHere(to)).slice(0, 10 * PAGE).map(([from, output, to, input, twoWay]) => {
      const [source, target] = [[from, output], [to, input]].map(([id, port]) => (id === system.id ? add(`port ${port}`, port, {}) : boxes.get(id)));
      source.targets.push(target);
      target.sources.push(source);
      const carries = (id, port, other) => this.litParts.has(parts[other]) && (id === system.id || this.litPorts.has(`${id} ${port}`));
      return { source, target, twoWay, lit: carries(from, output, to) || (twoWay && carries(to, input, from)) };
    });
    const all = [...boxes.values()];
    (all.some((box) => box.position) ? placeAsSaved : placeByFlow)(all);
    const arrow = shape("marker", { id: "arrow", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse", orient: "auto" }, shape("path", { d: "M0 0L8 4L0 8Z" }));
    const wires = links.sort((a, b) => a.lit - b.lit).map((link) => (
      shape("path", { class: link.lit ? "wire lit" : "wire", d: wire(link.source, link.target), "marker-end": link.twoWay ? null : "url(#arrow)" })
    ));
    this.canvas.draw([arrow, ...wires, ...all.map((box) => this.element(box))], all, PART_WIDTH / 2 + 24);
    this.writeNote();
  }

  writeNote() {
    const { system, page } = this;
    const count = system.children.length;
    const turn = (label, to) => (to >= 0 && to * PAGE < count ? html("button", { onclick: () => this.enter(system, to) }, label) : "");
    const range = `Components ${page * PAGE + 1} to ${Math.min((page + 1) * PAGE, count)} of ${count}, with the links among them. `;
    const meaning = this.hazard?.quantified ? "its share in the hazard's probability" : "how few faults it needs for the hazard";
    const legend = count ? `Each component shows ${meaning}. ▸ opens a subsystem. ` : "The model has no components.";
    this.canvas.note.replaceChildren(legend, count > PAGE ? range : "", turn("Previous", page - 1), turn("Next", page + 1));
  }

  element(box) {
    const opens = box.part?.children.length;
    const open = () => {
      this.enter(box.part);
      this.canvas.svg.focus({ preventScroll: true });
    };
    const outline = { x: -PART_WIDTH / 2, width: PART_WIDTH, height: box.height, rx: box.part ? 2 : 12 };
    return shape(
      "g",
      {
        ...(opens ? { ...pressable(open), role: "button", "aria-label": `Open ${box.part.name}` } : {}),
        class: `part ${opens ? "node" : ""} ${this.litParts.has(box.part) ? "lit" : ""}`,
        transform: `translate(${box.x} ${box.y})`,
      },
      shape("title", {}, box.name),
      shape("rect", { ...outline, style: `fill: hsl(212 75% ${100 - 30 * (box.shade ?? 0)}%)` }),
      textLines(box.lines, 1),
    );
  }
}
