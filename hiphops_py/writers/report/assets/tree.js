// The fault tree. It shows as much as fits the picture in readable type; a branch that does not fit opens on its own.

const [ROOMY, READABLE] = [0.92, 0.75]; // scales: the least when a tree opens, and the least on request
const [MOST_INPUTS, MOST_BOXES, MOST_NAMES] = [48, 150, 3];
const [AND, OR] = [0, 1];
const items = data.items.map(([sentence, names, symbol, text, mark, chance, count, operator, below, own], id) => (
  { id, sentence, names, symbol, text, mark, chance, count, operator, below, nodes: own }
));
const ABSENT = { sentence: "left out of this page", names: [], symbol: "undeveloped", count: 1, below: [], nodes: [] };
const itemOf = (id) => items[id] ?? ABSENT;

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

/** Each item under the top, nearest first, with the one above it. */
function waysFrom(top) {
  const parents = new Map([[top, null]]);
  for (const item of parents.keys()) {
    for (const input of item.below.map(itemOf)) if (!parents.has(input)) parents.set(input, item);
  }
  return parents;
}

/** The items that stand for lit nodes. One that only groups its inputs has no node, and follows them. */
function litItems(top, litNodes) {
  const isLit = (item) => {
    if (item.nodes.length || !item.below.length) return item.nodes.some((id) => litNodes.has(id));
    return item.below.map(itemOf)[item.operator === AND ? "every" : "some"](isLit);
  };
  const lit = new Set(litNodes.size ? [top] : []);
  for (const item of lit) item.below.map(itemOf).filter(isLit).forEach((input) => lit.add(input));
  return lit;
}

const weightOf = (item) => (item.chance ?? 0) * item.count;

/** Those of an OR with the most probable first. */
function inputsOf(item) {
  return item.below.map(itemOf).sort((a, b) => (item.operator === OR ? weightOf(b) - weightOf(a) : 0));
}

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const inputCount = (inputs) => inputs.reduce((sum, input) => sum + input.count, 0);

class TreeView {
  constructor(figure, onChoose) {
    this.canvas = new Canvas(figure);
    this.onChoose = onChoose;
    Object.assign(this, { parents: new Map(), lit: new Set() });
    figure.querySelector("[data-expand]").onclick = () => {
      const hasOpened = this.openMore(READABLE);
      this.draw(hasOpened || !this.closed().length ? "" : "No more fits in readable type. ");
    };
    figure.querySelector("[data-collapse]").onclick = () => {
      this.root = this.boxFor(this.root.item);
      this.openAsFits(this.root, 0);
      this.draw();
    };
    const search = figure.querySelector("input");
    search.onkeydown = (event) => event.key === "Enter" && this.find(search.value.toLowerCase());
  }

  /** Starts at a hazard's top, with the path of the lit nodes if there is one. */
  reset(top, litNodes) {
    const litNames = new Set([...litNodes].map((id) => nodes[id].label));
    Object.assign(this, { top, litNames, lit: litItems(top, litNodes), parents: waysFrom(top), current: null, earlier: [] });
    this.start(top, this.lit);
    this.draw();
  }

  /** A new picture from this item down: along the items of `way`, or else with its inputs from the `first` on. */
  start(item, way, first = 0) {
    if (way.has(item) && item.below.length) return this.trace(item, way);
    this.root = this.boxFor(item);
    this.openAsFits(this.root, first);
    this.openMore(ROOMY);
    const [only, other] = this.closed();
    if (only && !other && this.root.walk().length < 4) this.openAsFits(only, 0); // or the picture would be nearly empty
  }

  descend(item, way, first = 0) {
    this.earlier.push(this.root);
    this.start(item, way, first);
  }

  fits(scale = READABLE) {
    return this.layOut().scale >= scale;
  }

  layOut() {
    return layOut(this.root, this.canvas.svg.clientWidth, this.canvas.svg.clientHeight);
  }

  /** The positions in an item's names that are on the path or sought. One that is named otherwise follows its inputs. */
  channelsOf(item) {
    const own = item.names.flatMap((name, channel) => (this.litNames.has(name) || name === this.sought ? [channel] : []));
    if (own.length || item.names.length < 2 || !this.lit.has(item)) return own;
    const inputs = item.below.map(itemOf).filter((input) => this.lit.has(input) && input.names.length >= item.names.length);
    const outer = (input) => this.channelsOf(input).map((channel) => Math.floor(channel * item.names.length / input.names.length));
    return [...new Set(inputs.flatMap(outer))];
  }

  /** Of like channels it names those on the path, or else the one that its gate names. */
  boxFor(item, gate = null) {
    const wanted = this.channelsOf(item).slice(0, MOST_NAMES);
    const channel = wanted[0] ?? (gate ? Math.floor(gate.channel * item.names.length / gate.item.names.length) : 0);
    const names = [channel, ...wanted.slice(1)].map((position) => item.names[position]).filter(Boolean);
    const isCommon = gate && item.names.length < gate.item.names.length * item.count;
    const texts = [
      isCommon && ["Common to the channels:", "remark"],
      item.count > 1 && [`${item.count} like inputs, each:`, "remark"],
      !names.includes(item.sentence) && [item.sentence, "sentence"],
      ...names.map((name) => [name, "name"]),
      names.length && item.names.length > names.length && [`and ${item.names.length - names.length} like it`, "remark"],
    ];
    const weight = Math.min(weightOf(item), gate?.weight ?? Infinity);
    return new Box(texts.filter(Boolean), { item, channel, weight, title: names[0] ?? item.sentence, symbol: item.symbol });
  }

  /** Gives a gate these of its inputs, and one box that stands for the others and leads to them. */
  open(box, shown, { next = 0, kept = [] } = {}) {
    const { item } = box;
    const others = inputCount(item.below.map(itemOf)) - inputCount(shown);
    box.children = shown.map((input) => kept.find((child) => child.stands === input) ?? Object.assign(this.boxFor(input, box), { stands: input }));
    if (others) box.children.push(new Box([[`+ ${counted(others, "other input")}`, "remark"]], { go: () => this.descend(item, new Set(), next) }));
  }

  /** Opens a gate with as many inputs as fit, from the `first` on. Returns whether any did; the top keeps one anyway. */
  openAsFits(box, first) {
    const inputs = inputsOf(box.item);
    for (let end = Math.min(inputs.length, first + MOST_INPUTS); end > first; end--) {
      this.open(box, inputs.slice(first, end), { next: end % inputs.length });
      if (this.fits(end === inputs.length ? READABLE : ROOMY)) return true;
    }
    if (box !== this.root) box.children = [];
    return false;
  }

  /** Opens a gate with all its inputs, unless the picture would then be smaller than `scale`. */
  tryToOpen(box, scale) {
    const kept = box.children;
    if (box.item.below.length > MOST_INPUTS) return false;
    this.open(box, inputsOf(box.item), { kept });
    if (this.fits(scale)) return true;
    box.children = kept;
    return false;
  }

  closed() {
    return this.root.walk().filter((box) => box.item?.below.length && !box.children.length);
  }

  /** Opens the gates that fit, the most probable first, and a shared one only once. Returns whether there were any. */
  openMore(scale) {
    const opened = new Set(this.root.walk().filter((box) => box.children.length).map((box) => box.item));
    const [before, waiting] = [opened.size, this.closed()];
    while (waiting.length) {
      const box = waiting.sort((a, b) => b.weight - a.weight).shift();
      if (opened.has(box.item) || !this.tryToOpen(box, scale)) continue;
      opened.add(box.item);
      waiting.push(...box.children.filter((child) => child.item?.below.length));
    }
    return opened.size > before;
  }

  /** Shows a way down, with as much of its middle and of the inputs beside it as fits. `choices` are for `traced`. */
  trace(top, way, choices = [Infinity, 4, 3, 2, 1, 0]) {
    choices.some((kept) => {
      this.root = this.traced(top, way, kept);
      return this.fits();
    });
    const gates = this.root.walk().filter((box) => box.item && box.children.length).reverse();
    while (gates.length > 1 && !this.fits()) gates.shift().children = [];
    if (this.root.walk().length < MOST_BOXES) for (const gate of gates) this.tryToOpen(gate, ROOMY);
  }

  /** Of each run of ORs that only pass the way on, the last `kept` are drawn, and one box stands for the others. */
  traced(top, way, kept) {
    const onWay = (item) => inputsOf(item).filter((input) => way.has(input));
    const passesOn = (item) => item.operator === OR && item.count === 1 && onWay(item).length === 1;
    const [boxes, opened] = [[this.boxFor(top)], new Set()];
    for (const box of boxes) {
      const inputs = onWay(box.item).slice(0, MOST_INPUTS);
      if (!inputs.length || opened.has(box.item) || boxes.length > MOST_BOXES) continue;
      opened.add(box.item);
      this.open(box, inputs);
      inputs.forEach((input, position) => {
        const run = [input];
        while (passesOn(run.at(-1))) run.push(onWay(run.at(-1))[0]);
        const skipped = run.length - 1 - kept;
        if (skipped < 1) return boxes.push(box.children[position]);
        const children = [this.boxFor(run[skipped])];
        const text = `+ ${counted(skipped, "OR gate")} on the way`;
        const go = () => {
          this.earlier.push(this.root);
          this.trace(input, way, [Infinity]);
        };
        box.children[position] = new Box([[text, "remark"]], { children, stands: input, isOnWay: true, go });
        boxes.push(...children);
      });
    }
    return boxes[0];
  }

  /** The item of this hazard's tree that holds an event. */
  holderOf(node) {
    const holders = [...this.parents.keys()].filter((item) => item.nodes.includes(node.id));
    return holders.find((item) => this.lit.has(item)) ?? holders[0];
  }

  find(text) {
    const matches = (own) => own.toLowerCase().includes(text);
    const found = [...this.parents.keys()].filter((item) => [item.sentence, ...item.names].some(matches));
    if (!found.length) return this.draw("Nothing matches. ");
    const next = (found.indexOf(this.current) + 1) % found.length;
    this.show(found[next], found[next].names.find(matches));
    this.canvas.note.prepend(`Match ${next + 1} of ${found.length}. `);
  }

  /** Marks an item, and shows the way down to it. `name` says which of its channels is meant. */
  show(item, name) {
    Object.assign(this, { current: item, sought: name, earlier: [] });
    this.onChoose(item, name);
    const isDrawn = () => this.root.walk().some((box) => box.item === item);
    const way = new Set();
    for (let above = item; above; above = this.parents.get(above)) way.add(above);
    this.start(this.top, this.lit.has(item) ? this.lit : way);
    if (!isDrawn()) this.start(this.top, way);
    if (!isDrawn()) this.descend(this.parents.get(item), way);
    this.sought = undefined;
    this.draw();
  }

  press(box) {
    const { item } = box;
    if (item) {
      this.current = item;
      this.onChoose(item, box.title);
    }
    if (box.go) box.go();
    else if (box.children.length) box.children = [];
    else if (item.below.length && box === this.root) this.openAsFits(box, 0);
    else if (item.below.length && !this.tryToOpen(box, READABLE)) this.descend(item, this.lit);
    this.draw();
    (this.root.walk().includes(box) ? box : this.root).element.focus({ preventScroll: true });
  }

  draw(message = "") {
    const back = () => {
      this.root = this.earlier.pop();
      this.draw();
      this.root.element.focus({ preventScroll: true });
    };
    const hint = this.root.walk().some((box) => box.go) || this.closed().length ? "Press a box marked + to open it. " : "";
    this.canvas.note.replaceChildren(this.earlier.length ? html("button", { onclick: back }, "Back up") : "", message, hint);
    const { bounds } = this.layOut();
    const isLit = (box) => this.lit.has(box.item ?? (box.isOnWay && box.stands));
    const boxes = this.root.walk();
    const wires = boxes.flatMap((gate) => gate.children.map((input) => ({ lit: isLit(gate) && isLit(input), d: wireBetween(gate, input) })));
    const paths = wires.sort((a, b) => a.lit - b.lit).map(({ lit, d }) => shape("path", { class: lit ? "wire lit" : "wire", d }));
    this.canvas.draw([...paths, ...boxes.map((box) => this.element(box, isLit(box)))], bounds);
    this.canvas.fit();
  }

  element(box, isLit) {
    const { item } = box;
    const isClosed = item?.below.length > 0 && !box.children.length;
    const symbol = isClosed ? "transfer" : box.symbol;
    const chance = typeof item?.chance === "number" && `P = ${item.chance % 1 ? item.chance.toExponential(2) : item.chance}`;
    const title = box.title ?? box.lines.map(({ line }) => line).join(" ");
    const label = item ? [item.sentence, title, item.count > 1 && `${item.count} like inputs`, item.symbol, item.text, chance] : [title];
    box.element = shape(
      "g",
      {
        ...pressable(() => this.press(box)),
        onfocus: () => box.element.matches(":focus-visible") && !this.canvas.isFitted && this.canvas.reveal(box),
        role: "button",
        "aria-label": [...new Set(label), isLit && "on the path"].filter(Boolean).join(", "),
        "aria-expanded": item?.below.length ? !isClosed : null,
        class: `node ${item ? item.mark ?? "" : "elided"} ${isLit ? "lit" : ""} ${item === this.current ? "current" : ""}`,
        transform: `translate(${box.x} ${box.y})`,
      },
      shape("title", {}, title),
      shapesOf(box, symbol, [isClosed ? `+${inputCount(item.below.map(itemOf))}` : item?.text, chance]),
    );
    return box.element;
  }
}
