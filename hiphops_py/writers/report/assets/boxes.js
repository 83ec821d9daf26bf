// The boxes of a fault tree: their text, their places and their shapes.

const [WIDTH, LINE, PADDING, SYMBOL, GAP] = [172, 14, 4, 24, 8];
const FONTS = { sentence: "12px sans-serif", name: "bold 12px sans-serif", remark: "italic 12px sans-serif" };
const MOST_LINES_OF_A_TEXT = 7;
const ruler = document.createElement("canvas").getContext("2d");

/** Lines that fit a box, broken after a space, or else a dot or a dash, where they can be. */
function linesOf(text, style) {
  ruler.font = FONTS[style];
  const fits = (piece) => ruler.measureText(piece.trimEnd()).width <= WIDTH - 3 * PADDING;
  const split = (pieces, pattern) => pieces.flatMap((piece) => (fits(piece) ? [piece] : piece.match(pattern)));
  const lines = [""];
  for (const piece of [/[^ ]+ ?/g, /[^._(/-]*[._(/-]?/g, /./gu].reduce(split, [text.replace(/\s+/g, " ").trim()])) {
    if (!fits(lines.at(-1) + piece)) lines.push("");
    lines[lines.length - 1] += piece ?? "";
  }
  // The end of a long name tells it from its neighbours, so the middle goes.
  if (lines.length > MOST_LINES_OF_A_TEXT) lines.splice(4, lines.length - MOST_LINES_OF_A_TEXT + 1, "…");
  return lines.filter(Boolean).map((line) => ({ line: line.trim(), style }));
}

/** Texts over a symbol. `x` is its centre and `y` its top. In a column, `rail` is the x of the wire beside it. */
class Box {
  constructor(texts, fields) {
    Object.assign(this, { children: [], x: 0, y: 0, rail: null, symbol: "", ...fields });
    this.lines = texts.flatMap(([text, style]) => linesOf(text, style));
    this.height = this.lines.length * LINE + 2 * PADDING;
    this.foot = this.height + (this.symbol ? SYMBOL : 0);
  }

  walk() {
    const boxes = [this];
    for (const box of boxes) boxes.push(...box.children);
    return boxes;
  }
}

const moved = (areas, x, y) => areas.map(([left, top, right, bottom]) => [left + x, top + y, right + x, bottom + y]);
const extentOf = (areas) => [Math.min, Math.min, Math.max, Math.max].map((pick, side) => pick(...areas.map((area) => area[side])));

/** The inputs in their order. Those with nothing under them hang in columns that are at most `room` high. */
function columnsOf(inputs, room) {
  const columns = [];
  let used = Infinity;
  for (const box of inputs) {
    const height = box.children.length || inputs.length < 3 ? Infinity : box.foot + GAP;
    if ((used += height) > room) {
      columns.push([]);
      used = height;
    }
    columns.at(-1).push(box);
  }
  return columns;
}

/** The areas that a branch takes, from its top centre. Sets each box's place relative to its gate. */
function arrange(box, room) {
  const own = [-WIDTH / 2, 0, WIDTH / 2, box.foot];
  if (!box.children.length) return [own];
  const [top, taken] = [box.foot + 2 * GAP, []];
  for (const column of columnsOf(box.children, room - top)) {
    const rail = column.length > 1 ? -WIDTH / 2 - GAP : null;
    let y = top;
    const areas = column.flatMap((child) => {
      Object.assign(child, { y, rail });
      y += child.foot + GAP;
      return moved(arrange(child, room - top), 0, child.y);
    });
    if (rail) areas.push([rail, top, 0, y - GAP]);
    const clearance = (theirs) => taken.filter((ours) => ours[1] < theirs[3] + GAP && theirs[1] < ours[3] + GAP).map((ours) => ours[2] + GAP - theirs[0]);
    const x = Math.max(0, ...areas.flatMap(clearance));
    for (const child of column) child.x = x;
    taken.push(...moved(areas, x, 0));
  }
  const middle = box.children.at(-1).x / 2;
  for (const child of box.children) child.x -= middle;
  return [own, [-middle + box.children[0].rail, box.foot, middle, top], ...moved(taken, -middle, 0)];
}

/** Lays a tree out for a window, with no more columns than it takes. Returns its bounds and the scale at which it fits. */
function layOut(root, width, height) {
  const attempt = (room) => {
    const [left, top, right, bottom] = extentOf(arrange(root, room));
    const bounds = { left: left - GAP, top: top - GAP, width: right - left + 2 * GAP, height: bottom - top + 2 * GAP };
    return { room, bounds, scale: Math.min(width / bounds.width, height / bounds.height, 1) };
  };
  const attempts = [0, 0.5, 0.75, 0.97, 1.07, 1.3].map((share) => attempt(share * height));
  const best = attempt(attempts.reduce((one, other) => (other.scale > one.scale ? other : one)).room);
  Object.assign(root, { x: 0, y: 0 });
  for (const box of root.walk()) {
    for (const child of box.children) Object.assign(child, { x: child.x + box.x, y: child.y + box.y });
  }
  return best;
}

function wireBetween(gate, input) {
  const end = input.rail ? `H${input.x + input.rail}V${input.y + input.height / 2}H${input.x - WIDTH / 2}` : `H${input.x}V${input.y}`;
  return `M${gate.x} ${gate.y + gate.height}V${gate.y + gate.foot + GAP}${end}`;
}

/** Like channels are a stack of boxes. */
function shapesOf(box, symbol, beside) {
  const { height, item } = box;
  const frame = (offset) => shape("rect", { x: offset - WIDTH / 2, y: -offset, width: WIDTH, height, rx: item?.mark === "loop" ? 8 : 0 });
  return [
    item?.count > 1 && frame(3),
    frame(0),
    symbol && shape("path", { d: data.symbols[symbol], transform: `translate(0 ${height}) scale(${SYMBOL / 30})` }),
    ...box.lines.map(({ line, style }, row) => shape("text", { y: (row + 1) * LINE, style: `font: ${FONTS[style]}` }, line)),
    ...beside.map((text, side) => text && shape("text", { class: side ? "right" : "left", x: side ? 17 : -17, y: height + 17 }, text)),
  ];
}
