// The data, and what both pictures share. Users' text only ever enters the page as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const LARGEST = 1.3; // a small drawing is not blown up further than this
const nodes = data.nodes.map(([label, below, need, ports, place], id) => ({ id, label, below, need, ports, place }));

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);
const shape = (tag, attributes, ...children) => (
  filled(document.createElementNS(document.querySelector("figure svg").namespaceURI, tag), attributes, children)
);

/** The attributes that make an element answer to the mouse and the keyboard alike. */
function pressable(action) {
  const onkeydown = (event) => {
    if (event.target !== event.currentTarget || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    action();
  };
  return { tabindex: 0, onclick: action, onkeydown };
}

/** An SVG that pans and zooms. `centre` is the point of the drawing that is in its middle. */
class Canvas {
  constructor(figure) {
    this.svg = figure.querySelector("svg");
    this.note = figure.querySelector(".note");
    this.centre = { x: 0, y: 0 };
    this.scale = 1;
    this.svg.addEventListener("pointerdown", () => { this.dragged = 0; });
    this.svg.addEventListener("pointermove", (event) => {
      if (!event.buttons) return;
      this.dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
      this.pan(-event.movementX, -event.movementY);
    });
    this.svg.addEventListener("click", (event) => { if (this.dragged > 6) event.stopPropagation(); }, true);
    this.svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !this.svg.contains(document.activeElement)) return; // let the page scroll past
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.15 : 1 / 1.15);
    }, { passive: false });
    this.svg.addEventListener("keydown", (event) => this.key(event));
    for (const button of figure.querySelectorAll("[data-zoom]")) button.onclick = () => this.zoom(Number(button.dataset.zoom));
    figure.querySelector("[data-fit]").onclick = () => this.fit();
    const full = figure.querySelector("[data-full]");
    full.hidden = !document.fullscreenEnabled;
    full.onclick = () => (document.fullscreenElement ? document.exitFullscreen() : figure.requestFullscreen());
    figure.onfullscreenchange = () => {
      full.textContent = document.fullscreenElement ? "Leave full screen" : "Full screen";
      this.fit();
    };
    new ResizeObserver(() => this.isPrinting || (this.isFitted ? this.fit() : this.update())).observe(this.svg);
  }

  key(event) {
    const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
    const factor = { "+": 1.3, "=": 1.3, "-": 0.77 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor || event.key === "0")) return;
    event.preventDefault();
    if (step) this.pan(...step);
    else if (factor) this.zoom(factor);
    else this.fit();
  }

  /** Replaces the drawing. `bounds` has a `left`, a `top`, a `width` and a `height`. */
  draw(elements, bounds) {
    this.bounds = bounds;
    this.svg.style.setProperty("--height", `${Math.ceil(this.bounds.height * LARGEST)}px`);
    this.svg.replaceChildren(...elements);
  }

  /** The scale at which all of the drawing shows. */
  get wholeScale() {
    return Math.min(this.svg.clientWidth / this.bounds.width, this.svg.clientHeight / this.bounds.height, LARGEST);
  }

  /** Shows it all, and goes on doing so when the window changes, until the reader pans or zooms. */
  fit() {
    if (!this.bounds) return;
    const { left, top, width, height } = this.bounds;
    Object.assign(this, { scale: this.wholeScale, centre: { x: left + width / 2, y: top + height / 2 }, isFitted: true });
    this.update();
  }

  /** Brings a box into view, unless it is there. */
  reveal(box, always = false) {
    const isOut = (offset, size) => Math.abs(offset) * this.scale > size / 2 - 40;
    if (always || isOut(box.x - this.centre.x, this.svg.clientWidth) || isOut(box.y - this.centre.y, this.svg.clientHeight)) {
      Object.assign(this, { centre: { x: box.x, y: box.y }, isFitted: false });
      this.update();
    }
  }

  pan(right, down) {
    this.centre = { x: this.centre.x + right / this.scale, y: this.centre.y + down / this.scale };
    this.isFitted = false;
    this.update();
  }

  zoom(factor) {
    this.scale = Math.min(Math.max(this.scale * factor, 0.01), 4);
    this.isFitted = false;
    this.update();
  }

  update() {
    if (!this.svg.clientWidth) return; // hidden
    const [width, height] = [this.svg.clientWidth / this.scale, this.svg.clientHeight / this.scale];
    const whole = this.bounds && [this.bounds.left, this.bounds.top, Math.max(this.bounds.width, 600), this.bounds.height];
    const view = this.isPrinting && whole ? whole : [this.centre.x - width / 2, this.centre.y - height / 2, width, height];
    this.svg.setAttribute("viewBox", view.join(" "));
  }
}
