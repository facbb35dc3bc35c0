// Pans and zooms the diagram, by pointer, wheel and keyboard.

import { find } from "./dom.js";

/** @typedef {{x: number, y: number}} Spot */

const largestScale = 4;
const largestFit = 1.5;
const readableScale = 1;
const zoomStep = 1.4;
const panStep = 80;
/** A pointer that moves less than this is clicking. */
const dragThreshold = 4;

/** @type {Record<string, Spot | undefined>} */
export const arrows = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

export class Viewport {
  #canvas;
  #svg;
  #whole;
  #onView;
  #centre = { x: 0, y: 0 };
  /** Screen pixels for one of the diagram's. */
  #scale = 1;
  #fitted = true;
  /** @type {Map<number, Spot>} */
  #pointers = new Map();
  #dragging = false;

  /**
   * @param {HTMLElement} canvas
   * @param {SVGSVGElement} svg
   * @param {(scale: number) => void} onView called when the view has changed
   */
  constructor(canvas, svg, onView) {
    this.#onView = onView;
    this.#canvas = canvas;
    this.#svg = svg;
    this.#whole = DOMRect.fromRect(svg.viewBox.baseVal);
    new ResizeObserver(() => (this.#fitted ? this.fit() : this.#apply())).observe(canvas);
    find("zoom-in", HTMLButtonElement).onclick = () => this.#zoom(zoomStep);
    find("zoom-out", HTMLButtonElement).onclick = () => this.#zoom(1 / zoomStep);
    find("zoom-fit", HTMLButtonElement).onclick = () => this.fit();
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
    canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    canvas.onpointerdown = (event) => {
      if (event.button === 0) this.#pointers.set(event.pointerId, { x: event.clientX, y: event.clientY });
      this.#dragging = false;
    };
    canvas.ondblclick = (event) => this.#zoom(2, { x: event.clientX, y: event.clientY });
    canvas.onpointermove = (event) => this.#onMove(event);
    canvas.onpointerup = canvas.onpointercancel = canvas.onpointerleave = (event) => this.#pointers.delete(event.pointerId);
  }

  fit() {
    const { x, y, width, height } = this.#whole;
    this.#centre = { x: x + width / 2, y: y + height / 2 };
    this.#scale = this.#scaleFor(this.#whole);
    this.#apply();
    this.#fitted = true;
  }

  /**
   * Brings a part of the diagram into view, large enough to read if there is room.
   * @param {DOMRect} box
   */
  reveal(box) {
    const margin = 40;
    const wanted = new DOMRect(box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin);
    const scale = Math.min(Math.max(this.#scale, readableScale), this.#scaleFor(wanted));
    const view = this.#svg.viewBox.baseVal;
    const inView = view.x <= box.left && box.right <= view.x + view.width && view.y <= box.top && box.bottom <= view.y + view.height;
    if (inView && scale * 0.75 <= this.#scale) return;
    this.#centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
    this.#scale = scale;
    this.#apply();
  }

  /** @param {DOMRect} box */
  #scaleFor(box) {
    return Math.min(this.#canvas.clientWidth / box.width, this.#canvas.clientHeight / box.height, largestFit);
  }

  #apply() {
    if (this.#canvas.clientWidth === 0 || this.#scale === 0) return; // another page is showing
    const width = this.#canvas.clientWidth / this.#scale;
    const height = this.#canvas.clientHeight / this.#scale;
    const x = keptInView(this.#centre.x, this.#whole.x, this.#whole.width, width);
    const y = keptInView(this.#centre.y, this.#whole.y, this.#whole.height, height);
    this.#svg.setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
    this.#centre = { x, y };
    this.#fitted = false;
    this.#onView(this.#scale);
  }

  /** @param {Spot} spot of the diagram */
  centreOn(spot) {
    this.#centre = spot;
    this.#apply();
  }

  /**
   * @param {number} x in screen pixels
   * @param {number} y
   */
  #pan(x, y) {
    this.#centre = { x: this.#centre.x + x / this.#scale, y: this.#centre.y + y / this.#scale };
    this.#apply();
  }

  /**
   * @param {number} factor
   * @param {Spot} [fixed] the spot on the screen that stays put
   */
  #zoom(factor, fixed) {
    const scale = Math.min(Math.max(this.#scale * factor, this.#scaleFor(this.#whole) / 2), largestScale);
    const frame = this.#canvas.getBoundingClientRect();
    const x = fixed ? fixed.x - frame.x - frame.width / 2 : 0;
    const y = fixed ? fixed.y - frame.y - frame.height / 2 : 0;
    const growth = scale / this.#scale - 1;
    this.#scale = scale;
    this.#pan(x * growth, y * growth);
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) return this.#pan(event.deltaX * pixels, 0);
    const speed = event.ctrlKey ? 0.01 : 0.002; // a pinch on a touchpad comes with Ctrl, in small steps
    this.#zoom(Math.exp(-event.deltaY * pixels * speed), { x: event.clientX, y: event.clientY });
  }

  /** @param {PointerEvent} event */
  #onMove(event) {
    const before = this.#pointers.get(event.pointerId);
    const now = { x: event.clientX, y: event.clientY };
    if (!before || (!this.#dragging && distance(before, now) < dragThreshold)) return;
    this.#dragging = true;
    this.#canvas.setPointerCapture(event.pointerId); // which also keeps the drag from ending in a click on an element
    this.#pointers.set(event.pointerId, now);
    const other = [...this.#pointers.values()].find((spot) => spot !== now);
    if (other) this.#zoom(distance(now, other) / Math.max(distance(before, other), 1), other);
    else this.#pan(before.x - now.x, before.y - now.y);
  }

  /** Tells whether the click that is just ending was a drag. */
  get dragged() {
    return this.#dragging;
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = arrows[event.key];
    if (arrow && event.shiftKey) this.#pan(arrow.x * panStep, arrow.y * panStep);
    else if (event.key === "+" || event.key === "=") this.#zoom(zoomStep);
    else if (event.key === "-") this.#zoom(1 / zoomStep);
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
  }
}

/**
 * Limits the middle of the view along one axis, so that the diagram cannot be lost, nor much of the view wasted.
 * @param {number} middle
 * @param {number} start of the diagram
 * @param {number} length of the diagram
 * @param {number} view its length
 */
function keptInView(middle, start, length, view) {
  const leeway = Math.abs(length - view) / 2 + view / 20;
  return Math.min(Math.max(middle, start + length / 2 - leeway), start + length / 2 + leeway);
}

/**
 * @param {Spot} a
 * @param {Spot} b
 */
function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}
