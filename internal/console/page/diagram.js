// The track diagram: its states, its highlights, and picking from it by pointer or keyboard.

/** @import { Plan } from "./types.js" */
/** @import { Spot } from "./viewport.js" */
import { find, picture } from "./dom.js";
import { Overview, showDetail } from "./overview.js";
import { arrows, Viewport } from "./viewport.js";

/** @typedef {"chosen" | "goal" | "walked" | "finding" | "cursor"} Highlight */
/** @typedef {Spot & {name: string, part: number}} Stop a place where the keyboard's cursor can rest */

export class Diagram {
  /** @type {(name: string | null) => void} called with null for a click on nothing */
  onPick = () => {};

  #canvas = find("canvas", HTMLElement);
  #viewport;
  /** @type {SVGGElement[]} */
  #parts = [];
  /** @type {Map<string, number[]>} */
  #partsByName;
  /** @type {Map<Highlight, number[]>} */
  #highlights = new Map();
  /** @type {Stop[] | undefined} */
  #stops;
  /** @type {Stop | undefined} */
  #cursor;

  /** @param {Plan} plan */
  constructor(plan) {
    const svg = picture(plan.markup);
    for (const part of svg.querySelectorAll("g")) {
      if (part.id) this.#parts[Number(part.id.slice(1))] = part;
    }
    // An element comes last, so that it wins over a route of the same name.
    this.#partsByName = new Map([...plan.routes, ...plan.elements].map(({ name, parts }) => [name, parts]));
    this.#canvas.replaceChildren(svg);
    const overview = new Overview(svg, (spot) => this.#viewport.centreOn(spot));
    this.#viewport = new Viewport(this.#canvas, svg, (scale) => {
      showDetail(svg, plan.magnifications, scale);
      overview.follow();
    });
    this.#canvas.onclick = ({ target }) => {
      if (this.#viewport.dragged || !(target instanceof Element)) return;
      this.onPick(target.closest("[data-name]")?.getAttribute("data-name") ?? null);
    };
    this.#canvas.addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** @param {Record<string, string>} classes by part */
  paint(classes) {
    for (const [index, names] of Object.entries(classes)) {
      const part = this.#parts[Number(index)];
      if (part.getAttribute("class") === names) continue;
      part.setAttribute("class", names);
      part.querySelector(".speed")?.replaceChildren(/\bspeed-(\d+)/.exec(names)?.[1] ?? "");
    }
  }

  /** @param {string[]} names of elements, sections or routes */
  partsOf(names) {
    return names.flatMap((name) => this.#partsByName.get(name) ?? []);
  }

  /**
   * Tells whether any part of an element has a class.
   * @param {string} name
   * @param {string} state
   */
  shows(name, state) {
    return this.partsOf([name]).some((index) => this.#parts[index].classList.contains(state));
  }

  /**
   * Moves a highlight to other parts.
   * @param {Highlight} highlight
   * @param {number[]} parts
   */
  highlight(highlight, parts) {
    for (const index of this.#highlights.get(highlight) ?? []) this.#parts[index].parentElement?.classList.remove(highlight);
    for (const index of parts) this.#parts[index].parentElement?.classList.add(highlight);
    this.#highlights.set(highlight, parts);
  }

  /** @param {number[]} parts */
  reveal(parts) {
    if (parts.length === 0) return;
    const boxes = parts.map((index) => this.#parts[index].getBBox());
    const left = Math.min(...boxes.map((box) => box.x));
    const top = Math.min(...boxes.map((box) => box.y));
    const right = Math.max(...boxes.map((box) => box.x + box.width));
    const bottom = Math.max(...boxes.map((box) => box.y + box.height));
    this.#viewport.reveal(new DOMRect(left, top, right - left, bottom - top));
    this.#cursor = this.#allStops().find((stop) => parts.includes(stop.part)) ?? this.#cursor;
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const arrow = arrows[event.key];
    if (arrow && !event.shiftKey && !event.altKey) this.#moveCursor(arrow);
    else if ((event.key === "Enter" || event.key === " ") && this.#cursor) this.onPick(this.#cursor.name);
    else return;
    event.preventDefault();
  }

  /** @param {Spot} way */
  #moveCursor(way) {
    const from = this.#cursor;
    /** @param {Stop} stop */
    const effort = (stop) => {
      if (!from) return stop.x;
      const ahead = (stop.x - from.x) * way.x + (stop.y - from.y) * way.y;
      const aside = Math.abs((stop.x - from.x) * way.y + (stop.y - from.y) * way.x);
      return ahead > 1 ? ahead + 3 * aside : Infinity;
    };
    const next = this.#allStops().reduce((best, stop) => (effort(stop) < effort(best) ? stop : best));
    if (effort(next) === Infinity) return;
    this.reveal([next.part]);
    this.highlight("cursor", [next.part]);
    find("cursor-name", HTMLElement).textContent = this.#parts[next.part].querySelector("title")?.textContent ?? "";
  }

  /** Each name has one stop: its symbol, or else its first rail. */
  #allStops() {
    if (this.#stops) return this.#stops;
    /** @type {Map<string, Stop>} */
    const stops = new Map();
    this.#parts.forEach((group, part) => {
      const name = group.dataset.name ?? "";
      const centre = /** @type {SVGGElement | null} */ (group.querySelector(".centre"));
      const line = /** @type {SVGPathElement | null} */ (group.querySelector(".line"));
      if (centre) {
        const { e: x, f: y } = centre.transform.baseVal[0].matrix;
        stops.set(name, { name, part, x, y });
      } else if (line && !stops.has(name)) {
        const { x, y } = line.getPointAtLength(line.getTotalLength() / 2);
        stops.set(name, { name, part, x, y });
      }
    });
    return (this.#stops = [...stops.values()]);
  }
}
