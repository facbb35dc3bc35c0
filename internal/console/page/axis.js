// The time axis of a replay: how busy the log is, where its incidents are, and the moment on show.

/** @import { Incident } from "./types.js" */
import { get } from "./api.js";
import { dateAndTime, day, dayOf, hour, minute, second, zoneAt } from "./clock.js";
import { counted, find, make } from "./dom.js";
import { severities } from "./verdict.js";

const shortestSpan = 2 * second;
const zoomStep = 3;
/** In screen pixels. */
const barWidth = 4, markWidth = 10, labelWidth = 80;
const tickSteps = [
  100, 200, 500, ...[1, 2, 5, 10, 15, 30].flatMap((count) => [count * second, count * minute]),
  ...[1, 2, 3, 6, 12].map((count) => count * hour), ...[1, 2, 7, 14, 30, 90, 365].map((count) => count * day),
].sort((a, b) => a - b);

export class Axis {
  /** @type {(time: number) => void} */
  onSeek = () => {};
  /** @type {(incident: Incident) => void} */
  onIncident = () => {};

  #axis = find("axis", HTMLElement);
  #whole;
  #from;
  #span;
  #now;
  /** @type {Incident[]} */
  #incidents = [];
  #counting = false;

  /**
   * @param {number} first
   * @param {number} last
   */
  constructor(first, last) {
    const margin = Math.max((last - first) / 100, shortestSpan / 2);
    this.#whole = { from: first - margin, span: last - first + 2 * margin };
    ({ from: this.#from, span: this.#span } = this.#whole);
    this.#now = first;
    const axis = this.#axis;
    [axis.ariaValueMin, axis.ariaValueMax] = [String(first), String(last)];
    new ResizeObserver(() => this.#draw()).observe(axis);
    find("axis-in", HTMLButtonElement).onclick = () => this.#zoom(1 / zoomStep, this.#now);
    find("axis-out", HTMLButtonElement).onclick = () => this.#zoom(zoomStep, this.#now);
    find("axis-all", HTMLButtonElement).onclick = () => this.#view(this.#whole.from, this.#whole.span);
    axis.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    axis.onkeydown = (event) => this.#onKey(event);
    axis.onpointerdown = (event) => {
      if (event.button !== 0 || (event.target instanceof Element && event.target.matches(".severity"))) return;
      axis.setPointerCapture(event.pointerId);
      this.onSeek(this.#timeAt(event));
    };
    axis.onpointermove = (event) => axis.hasPointerCapture(event.pointerId) && this.onSeek(this.#timeAt(event));
  }

  /** @param {Incident[]} incidents */
  mark(incidents) {
    this.#incidents = incidents;
    this.#drawMarks();
  }

  /**
   * Moves the playhead, and the view with it if it would be out of sight.
   * @param {number} time
   */
  show(time) {
    this.#now = time;
    [this.#axis.ariaValueNow, this.#axis.ariaValueText] = [String(time), dateAndTime(time)];
    if (time < this.#from || time > this.#from + this.#span) this.#view(time - this.#span / 2, this.#span);
    this.#place(find("playhead", HTMLElement), time);
  }

  /** @param {MouseEvent} event */
  #timeAt(event) {
    const { x, width } = this.#axis.getBoundingClientRect();
    return this.#from + this.#span * Math.min(Math.max((event.clientX - x) / width, 0), 1);
  }

  /** @param {WheelEvent} event */
  #onWheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    if (Math.abs(event.deltaX) <= Math.abs(event.deltaY)) this.#zoom(Math.exp(event.deltaY * pixels * 0.005), this.#timeAt(event));
    else this.#view(this.#from + (this.#span * event.deltaX * pixels) / this.#axis.clientWidth, this.#span);
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") this.onSeek(this.#now + this.#span / (event.key === "ArrowLeft" ? -50 : 50));
    else if (event.key === "Home" || event.key === "End") this.onSeek(this.#whole.from + (event.key === "End" ? this.#whole.span : 0));
    else if (event.key === "+" || event.key === "=") this.#zoom(1 / zoomStep, this.#now);
    else if (event.key === "-") this.#zoom(zoomStep, this.#now);
    else return;
    event.preventDefault();
  }

  /**
   * @param {number} factor by which the span grows
   * @param {number} fixed the time that stays put
   */
  #zoom(factor, fixed) {
    const span = Math.min(Math.max(this.#span * factor, shortestSpan), this.#whole.span);
    this.#view(fixed - ((fixed - this.#from) * span) / this.#span, span);
  }

  /**
   * @param {number} from
   * @param {number} span
   */
  #view(from, span) {
    this.#from = Math.min(Math.max(from, this.#whole.from), this.#whole.from + this.#whole.span - span);
    this.#span = span;
    this.#draw();
  }

  /**
   * @param {HTMLElement} element
   * @param {number} time
   */
  #place(element, time) {
    element.style.left = `${(100 * (time - this.#from)) / this.#span}%`;
    return element;
  }

  #draw() {
    if (this.#axis.clientWidth === 0) return; // another page is showing
    this.#drawTicks();
    this.#drawMarks();
    this.#place(find("playhead", HTMLElement), this.#now);
    this.#drawTraffic();
  }

  #drawTicks() {
    const least = (this.#span * labelWidth) / this.#axis.clientWidth;
    const step = tickSteps.find((candidate) => candidate >= least) ?? Math.ceil(least / day) * day;
    const digits = step < second ? 21 : step < minute ? 19 : 16;
    const ticks = [];
    for (let local = Math.ceil((this.#from + zoneAt(this.#from).offset) / step) * step; ; local += step) {
      const time = local - zoneAt(local - zoneAt(local).offset).offset;
      if (time >= this.#from + this.#span) break;
      const label = local % day === 0 ? make("span", { className: "day" }, dayOf(time)) : make("span", {}, dateAndTime(time).slice(11, digits));
      ticks.push(this.#place(label, time));
    }
    find("axis-ticks", HTMLElement).replaceChildren(...ticks);
  }

  /** Where incidents crowd, the worst stands for them all. */
  #drawMarks() {
    const inView = this.#incidents.filter(({ time }) => time >= this.#from && time <= this.#from + this.#span);
    const crowds = Map.groupBy(inView, ({ time }) => Math.floor((((time - this.#from) / this.#span) * this.#axis.clientWidth) / markWidth));
    const marks = [...crowds.values()].map((crowd) => {
      const worst = crowd.reduce((a, b) => (severities.indexOf(b.severity) < severities.indexOf(a.severity) ? b : a));
      const title = `${dateAndTime(worst.time)} ${worst.sentence}${crowd.length > 1 ? ` And ${counted(crowd.length - 1, "other incident")}.` : ""}`;
      return this.#place(make("span", { className: `severity ${worst.severity}`, title, onclick: () => this.onIncident(worst) }), worst.time);
    });
    find("axis-marks", HTMLElement).replaceChildren(...marks);
  }

  /** One request is under way at a time, and another follows if the view has moved meanwhile. */
  async #drawTraffic() {
    if (this.#counting) return;
    this.#counting = true;
    const [from, span] = [this.#from, this.#span];
    const query = { from: String(from), to: String(from + span), bars: String(Math.ceil(this.#axis.clientWidth / barWidth)) };
    /** @type {number[]} */
    const counts = await get("traffic", query).catch(() => []); // the next seek says why
    this.#counting = false;
    const most = Math.max(...counts, 1);
    const bars = counts.map((count) => {
      const bar = make("span");
      bar.style.height = `${100 * Math.sqrt(count / most)}%`;
      return bar;
    });
    find("axis-traffic", HTMLElement).replaceChildren(...bars);
    if (from !== this.#from || span !== this.#span) this.#drawTraffic();
  }
}
