// The fault tree. Only what is open is laid out and drawn.

const PITCH = BOX_WIDTH + 14;
const [SYMBOL, GAP] = [30, 22];
const [FIRST_BOXES, MOST_BOXES, MOST_LEVELS, MOST_CHILDREN] = [16, 600, 60, 40];

/** The nodes that hold when just these events occur, as far as they lead up to the top. */
function pathOf(top, events) {
  const holds = new Map();
  const stack = [top];
  while (stack.length) {
    const node = nodes[stack.at(-1)];
    const pending = node && !holds.has(node.id) ? node.below.filter((id) => !holds.has(id)) : [];
    for (const id of pending) stack.push(id);
    if (pending.length) continue;
    const count = node?.below.filter((id) => holds.get(id)).length;
    const byGate = node && (node.need < 0 ? !count : count >= node.need);
    holds.set(stack.pop(), Boolean(node) && (node.below.length ? byGate : events.has(node.label)));
  }
  const lit = new Set(holds.get(top) ? [top] : []);
  for (const id of lit) nodes[id].below.filter((below) => holds.get(below)).forEach((below) => lit.add(below));
  return lit;
}

/** Each node under the top, nearest first, with the one above it. */
function waysFrom(top) {
  const parents = new Map([[top, null]]);
  for (const id of parents.keys()) {
    for (const below of nodes[id]?.below ?? []) if (!parents.has(below)) parents.set(below, id);
  }
  return parents;
}

/** Moves each branch as near to its left neighbour as their outlines allow. Returns its own outline. */
function arrange(box) {
  const outline = [];
  for (const child of box.children) {
    const own = arrange(child);
    child.x = Math.max(0, ...own.slice(0, outline.length).map(([left], level) => outline[level][1] - left + PITCH));
    own.forEach(([left, right], level) => { outline[level] = [outline[level]?.[0] ?? left + child.x, right + child.x]; });
  }
  const middle = (box.children.at(-1)?.x ?? 0) / 2;
  for (const child of box.children) child.x -= middle;
  return [[0, 0], ...outline.map(([left, right]) => [left - middle, right - middle])];
}

class TreeView {
  constructor(figure, onChoose) {
    this.canvas = new Canvas(figure);
    this.onChoose = onChoose;
    figure.querySelector("[data-expand]").onclick = () => this.reset(this.top, this.lit, MOST_BOXES);
    figure.querySelector("[data-collapse]").onclick = () => this.reset(this.top, this.lit, 0);
    const search = figure.querySelector("input");
    search.onkeydown = (event) => event.key === "Enter" && this.find(search.value.toLowerCase());
  }

  /** Opens the lit path; with none, or on request, as many levels as give about `room` boxes. */
  reset(top, lit, room = lit.size ? null : FIRST_BOXES) {
    this.parents = waysFrom(top);
    Object.assign(this, { top, lit, root: top, current: null, open: new Set(room === null ? lit : [top]) });
    for (const id of this.parents.keys()) {
      if ((room -= Math.min(nodes[id]?.below.length ?? 0, MOST_CHILDREN)) < 0) break;
      this.open.add(id);
    }
    this.draw();
    this.canvas.fit();
  }

  has(id) {
    return this.parents.has(id);
  }

  find(text) {
    const found = [...this.parents.keys()].filter((id) => nodes[id]?.label.toLowerCase().includes(text));
    const next = (found.indexOf(this.current) + 1) % found.length;
    if (found.length) this.show(found[next]);
    this.canvas.note.prepend(found.length ? `Match ${next + 1} of ${found.length}. ` : "Nothing matches. ");
  }

  /** Opens the way down to a node. One that lies too deep is shown from part of the way. */
  show(id) {
    this.onChoose(nodes[id]);
    if (!this.parents.has(id)) return;
    const way = [];
    for (let above = id; above !== null && way.length < MOST_LEVELS - 2; above = this.parents.get(above)) way.push(above);
    Object.assign(this, { root: way.at(-1), current: id, way: new Set(way) });
    way.slice(1).forEach((above) => this.open.add(above));
    this.draw();
    if (!this.boxOf(id)) {
      this.open = new Set(way.slice(1));
      this.draw();
    }
    this.canvas.reveal(this.boxOf(id), true);
  }

  boxOf(id) {
    return this.boxes.find((box) => box.node.id === id);
  }

  press(box) {
    const { id } = box.node;
    if (id === undefined) return;
    if (box.state === "transfer" || box.state === "deep") {
      if (box.state === "deep") this.root = id;
      this.open.add(id);
    } else if (!this.open.delete(id)) this.open.add(id);
    this.current = id;
    this.onChoose(box.node);
    this.draw();
    const after = this.boxOf(id);
    if (!after) return;
    if (["transfer", "deep"].includes(box.state)) this.canvas.reveal(after, true);
    else this.canvas.pan((after.x - box.x) * this.canvas.scale, (after.y - box.y) * this.canvas.scale);
    after.element.focus({ preventScroll: true });
  }

  /** Breadth first, so that a shared branch is drawn where it is nearest to the top. */
  layOut() {
    const absent = (label) => ({ label, symbol: "undeveloped", text: "…", mark: "", below: [], chance: null });
    const boxes = [{ node: nodes[this.root] ?? absent("left out of this page"), depth: 0, x: 0 }];
    const drawn = new Set();
    for (const box of boxes) {
      const { id, below } = box.node;
      const hasRoom = box.depth < MOST_LEVELS && boxes.length < MOST_BOXES;
      box.state = !below.length ? "leaf" : drawn.has(id) ? "transfer" : !hasRoom ? "deep" : this.open.has(id) ? "open" : "closed";
      drawn.add(id);
      const isWanted = (child, position) => position < MOST_CHILDREN || this.lit.has(child) || this.way?.has(child);
      const shown = box.state === "open" ? below.filter(isWanted).map((child) => nodes[child] ?? absent("left out of this page")) : [];
      if (shown.length && shown.length < below.length) shown.push(absent(`${below.length - shown.length} more; find them by name`));
      box.children = shown.map((node) => ({ node, depth: box.depth + 1, parent: box }));
      boxes.push(...box.children);
    }
    arrange(boxes[0]);
    const heights = [];
    for (const box of boxes) {
      const figures = [box.node.chance?.toExponential(2), box.node.mark].filter(Boolean).join(" ");
      box.lines = box.node.label ? [...wrapped(box.node.label), figures].filter(Boolean) : [];
      heights[box.depth] = Math.max(heights[box.depth] ?? 0, box.lines.length * LINE_HEIGHT + 8);
    }
    for (const box of boxes) {
      box.height = heights[box.depth];
      box.x += box.parent?.x ?? 0;
      box.y = box.parent ? box.parent.y + box.parent.height + SYMBOL + GAP : 0;
    }
    return boxes;
  }

  draw() {
    this.boxes = this.layOut();
    const isLit = (box) => this.lit.has(box.node.id);
    const wires = this.boxes.slice(1).sort((a, b) => isLit(a) - isLit(b)).map((box) => shape("path", {
      class: isLit(box) && isLit(box.parent) ? "wire lit" : "wire",
      d: `M${box.parent.x} ${box.y - GAP - 8}V${box.y - GAP / 2}H${box.x}V${box.y + box.height}`,
    }));
    this.canvas.draw([...wires, ...this.boxes.map((box) => this.element(box))], this.boxes);
    const closed = this.boxes.filter((box) => ["closed", "deep"].includes(box.state)).length;
    const back = html("button", { onclick: () => this.reset(this.top, this.lit) }, "Back to the top");
    this.canvas.note.replaceChildren(closed ? `Closed branches: ${closed}. Press a box marked + to open it. ` : "", this.root === this.top ? "" : back);
  }

  element(box) {
    const { node, state, height } = box;
    const symbol = state === "transfer" ? "transfer" : node.symbol;
    box.element = shape(
      "g",
      {
        ...pressable(() => this.press(box)),
        onfocus: () => box.element.matches(":focus-visible") && this.canvas.reveal(box),
        role: "button",
        "aria-label": `${node.label}, ${symbol}${this.lit.has(node.id) ? ", on the path" : ""}`,
        "aria-expanded": ["leaf", "transfer"].includes(state) ? null : state === "open",
        class: `node ${node.mark} ${this.lit.has(node.id) ? "lit" : ""} ${node.id === this.current ? "current" : ""}`,
        transform: `translate(${box.x} ${box.y})`,
      },
      shape("title", {}, node.label),
      node.label && shape("rect", { x: -BOX_WIDTH / 2, width: BOX_WIDTH, height, rx: node.mark === "loop" ? 10 : 0 }),
      shape("path", { d: data.symbols[symbol], transform: `translate(0 ${height})` }),
      textLines(box.lines),
      symbol === node.symbol && node.text && shape("text", { y: height + 21, class: "small" }, node.text),
      ["closed", "deep"].includes(state) && shape("text", { y: height + SYMBOL + 12 }, `+${node.below.length}`),
    );
    return box.element;
  }
}
