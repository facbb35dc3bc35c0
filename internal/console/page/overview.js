// What keeps a big station legible: labels that suit the zoom, and a small picture of the whole.

/** @import { Spot } from "./viewport.js" */
import { find } from "./dom.js";

/** In screen pixels. */
const leastFont = 9.5;
const naturalFont = 11;
const overviewSize = { width: 220, height: 72 };
/** The overview appears when less than this share of the station is in view. */
const mostInView = 0.6;

/**
 * Shows the smallest labels that can be read at a scale.
 * @param {SVGSVGElement} svg
 * @param {number[]} magnifications
 * @param {number} scale
 */
export function showDetail(svg, magnifications, scale) {
  const far = magnifications.findIndex((size) => size * scale * naturalFont >= leastFont);
  svg.dataset.far = String(far); // -1 shows none, since none could be read
  svg.style.setProperty("--magnified", String(magnifications.at(far)));
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

export class Overview {
  #box = find("overview", HTMLElement);
  #window = shape("rect", {});
  #diagram;
  #whole;

  /**
   * @param {SVGSVGElement} diagram with all of it in view
   * @param {(spot: Spot) => void} centreOn
   */
  constructor(diagram, centreOn) {
    this.#diagram = diagram;
    const { x, y, width, height } = (this.#whole = DOMRect.fromRect(diagram.viewBox.baseVal));
    const scale = Math.min(overviewSize.width / width, overviewSize.height / height);
    const svg = shape("svg", { viewBox: `${x} ${y} ${width} ${height}`, width: width * scale, height: height * scale, "aria-hidden": "true" });
    const rails = [...diagram.querySelectorAll(".line")].map((line) => line.getAttribute("d")).join("");
    svg.append(shape("path", { d: rails }), this.#window);
    this.#box.append(svg);
    this.#box.onpointerdown = this.#box.onpointermove = (event) => {
      if (event.buttons !== 1) return;
      const frame = svg.getBoundingClientRect();
      centreOn({ x: x + (event.clientX - frame.x) / scale, y: y + (event.clientY - frame.y) / scale });
    };
  }

  follow() {
    const view = this.#diagram.viewBox.baseVal;
    const inView = Math.min(view.width / this.#whole.width, 1) * Math.min(view.height / this.#whole.height, 1);
    this.#box.hidden = inView > mostInView;
    for (const side of /** @type {const} */ (["x", "y", "width", "height"])) this.#window.setAttribute(side, String(view[side]));
  }
}
