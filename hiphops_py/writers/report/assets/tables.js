// Tables that sort and filter. Only the first rows are drawn, and more on request.

const [ROWS_AT_ONCE, ROWS_IN_PRINT] = [100, 300];
const [COLUMNS_IN_PRINT, NAMING_COLUMNS] = [17, 5];
const SHORT_TEXT = 20;
const EVENT_COLUMNS = ["event", "events", "together_with", "cut_set"];
const PATH_TABLES = ["Cut sets", "FMEA", "FMEDA"]; // a row of these names all the events of a path
const eventNodes = new Map(nodes.filter((node) => !node.below.length).map((node) => [node.label, node]));

/** The names in `a AND b`, any of which may itself hold " AND ". */
function eventsIn(text) {
  const names = [];
  let pending = [];
  for (const piece of text?.split(" AND ") ?? []) {
    pending.push(piece);
    if (eventNodes.has(pending.join(" AND ").replace(/^~/, ""))) names.push(pending.splice(0).join(" AND "));
  }
  return [...names, ...pending];
}

function formatted(value, kind) {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return value ?? "";
  if (kind === "percent") return `${(100 * value).toFixed(2)}%`;
  return kind === "probability" && value ? value.toExponential(3).replace(/e(.)(\d)$/, (_, sign, digit) => `e${sign}0${digit}`) : String(Number(value.toPrecision(5)));
}

function cellClass(value, kind) {
  if (kind !== "text") return "number";
  return value?.length > SHORT_TEXT ? "prose" : null;
}

/** A table that is too wide for a page goes on in a second, which repeats the columns that name a row. */
function forPaper(table) {
  if (table.columns.length <= COLUMNS_IN_PRINT) return [table];
  const part = (title, pick) => ({ title, columns: pick(table.columns), rows: table.rows.map(pick) });
  return [
    part(table.title, (cells) => cells.slice(0, COLUMNS_IN_PRINT)),
    part(`${table.title}, continued`, (cells) => [...cells.slice(0, NAMING_COLUMNS), ...cells.slice(COLUMNS_IN_PRINT)]),
  ];
}

class TableView {
  /** The section may have tabs, one for each of the tables, and a filter. */
  constructor(section, tables, { onSelect, onEvent }) {
    Object.assign(this, { tables, onSelect, onEvent, holder: section.querySelector(".rows"), filter: section.querySelector("input") });
    this.tabs = tables.map((table) => html("button", { onclick: () => this.open(table) }, table.title));
    section.querySelector(".tabs")?.append(...this.tabs);
    this.filter?.addEventListener("input", () => this.open(this.table));
    if (tables.length) this.open(tables.find((table) => table.rows.length) ?? tables[0]);
  }

  open(table) {
    Object.assign(this, { table, room: ROWS_AT_ONCE });
    this.tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", this.tables[index] === table));
    this.draw();
  }

  sortBy(column) {
    const { table } = this;
    table.direction = table.sorted === column ? -table.direction : 1;
    table.sorted = column;
    const size = (value) => (value === "∞" ? Number.MAX_VALUE : value);
    const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : String(a).localeCompare(String(b)));
    table.rows.sort((a, b) => (a[column] === null) - (b[column] === null) || table.direction * compare(size(a[column]), size(b[column])));
    this.draw();
    this.holder.querySelectorAll("th button")[column].focus();
  }

  draw() {
    this.holder.replaceChildren(...this.elements(this.table, this.room));
  }

  drawForPrint() {
    this.holder.replaceChildren(...this.tables.flatMap(forPaper).flatMap((table) => [html("h3", {}, table.title), ...this.elements(table, ROWS_IN_PRINT)]));
  }

  elements(table, room) {
    const note = html("p", { class: "quiet" }, table.note);
    if (!table.rows.length) return [table.note ? note : html("p", { class: "quiet" }, "There are no rows.")];
    const words = (this.filter?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
    const rows = table.rows.filter((row) => words.every((word) => row.join(" ").toLowerCase().includes(word)));
    const headers = table.columns.map(([, title, kind], column) => {
      const [arrow, order] = table.sorted !== column ? ["", null] : table.direction > 0 ? [" ▲", "ascending"] : [" ▼", "descending"];
      return html("th", { class: kind === "text" ? null : "number", "aria-sort": order }, html("button", { onclick: () => this.sortBy(column) }, title + arrow));
    });
    const body = html("tbody", {}, rows.slice(0, room).map((row) => this.row(table, row)));
    const more = html("button", { class: "more", onclick: () => { this.room *= 3; this.draw(); } }, "Show more");
    const count = `${Math.min(room, rows.length)} of ${table.rows.length} rows${words.length ? `; ${rows.length} match “${this.filter.value}”` : ""}. `;
    return [
      html("div", { class: "scroller" }, html("table", { class: headers.length > 12 ? "wide" : null }, html("thead", {}, html("tr", {}, headers)), body)),
      html("p", { class: "quiet", "aria-live": "polite" }, this.filter && count, rows.length > room && more),
      note,
    ];
  }

  row(table, row) {
    const value = (key) => row[table.columns.findIndex((column) => column[0] === key)];
    const events = PATH_TABLES.includes(table.title) ? EVENT_COLUMNS.flatMap((key) => eventsIn(value(key))) : [];
    const select = () => {
      this.holder.querySelector("[aria-current]")?.removeAttribute("aria-current");
      element.setAttribute("aria-current", true);
      this.onSelect(value("hazard"), events, element);
    };
    const cells = table.columns.map(([key, , kind], column) => (
      html("td", { class: cellClass(row[column], kind) }, EVENT_COLUMNS.includes(key) ? this.links(row[column], value("hazard")) : formatted(row[column], kind))
    ));
    const element = html("tr", events.length && value("hazard") && data.hazards.length ? pressable(select) : {}, cells);
    return element;
  }

  /** A link acts after its row, which the same click selects. */
  links(text, hazard) {
    const link = (name) => {
      const node = eventNodes.get(name) ?? eventNodes.get(name.slice(1));
      return node && data.hazards.length ? html("button", { class: "link", onclick: ({ target }) => setTimeout(() => this.onEvent(hazard, node, target)) }, name) : name;
    };
    return eventsIn(text).flatMap((name) => [" AND ", link(name)]).slice(1);
  }
}
