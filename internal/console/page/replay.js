// Moves through a recorded log: by the axis, by changes, by incidents, by playing, and by links.

/** @import { Frame, Incident, Timeline } from "./types.js" */
/** @import { Wish } from "./seeker.js" */
import { get } from "./api.js";
import { Axis } from "./axis.js";
import { dateAndTime, momentOf, typedMoment, useZones } from "./clock.js";
import { find, shortcut } from "./dom.js";
import { Incidents } from "./incidents.js";
import { Seeker } from "./seeker.js";

/**
 * @typedef {object} Stage what a replay needs of the page
 * @property {(frame: Frame, playing: boolean) => void} frame
 * @property {(incident: Incident) => void} incident
 * @property {(name: string) => void} name picks an element
 * @property {() => string} picked the element that is picked, if any
 */

const beat = 80;

/** @param {Stage} stage */
export async function startReplay(stage) {
  await new Replay(await get("timeline"), stage).followLink();
}

class Replay {
  #section = find("timeline", HTMLElement);
  #moment = find("moment", HTMLInputElement);
  #seeker = new Seeker((frame, wish, last) => this.#show(frame, wish, last));
  #timeline;
  #stage;
  #axis;
  #incidents;
  /** The playhead, which may lie between two steps. */
  #time;
  /** @type {number | undefined} set while playing */
  #timer;

  /**
   * @param {Timeline} timeline
   * @param {Stage} stage
   */
  constructor(timeline, stage) {
    useZones(timeline.zones);
    this.#timeline = timeline;
    this.#stage = stage;
    this.#time = timeline.from;
    this.#section.hidden = false;
    this.#axis = new Axis(timeline.from, timeline.to);
    this.#incidents = new Incidents(timeline, (incident) => this.#goToIncident(incident), (passing) => this.#axis.mark(passing));
    this.#axis.onIncident = (incident) => this.#goToIncident(incident);
    this.#axis.onSeek = (time) => this.#goTo(this.#wishFor(time));
    this.#seeker.onFailure = () => this.#stop();
    /** @type {[string, string, () => void][]} */
    const controls = [
      ["step-back", ",", () => this.#goTo({ jump: "previous" })],
      ["step-on", ".", () => this.#goTo({ jump: "next" })],
      ["previous-incident", "p", () => this.#goToIncident(this.#incidents.neighbour(this.#seeker.step, -1))],
      ["next-incident", "n", () => this.#goToIncident(this.#incidents.neighbour(this.#seeker.step, 1))],
      ["play", "k", () => (this.#timer === undefined ? this.#play() : this.#goTo(this.#wishFor(this.#time)))],
    ];
    for (const [id, key, act] of controls) {
      find(id, HTMLButtonElement).onclick = act;
      shortcut(key, this.#section, act);
    }
    this.#moment.onfocus = () => this.#timer !== undefined && this.#goTo(this.#wishFor(this.#time));
    find("moment-form", HTMLFormElement).onsubmit = (event) => {
      event.preventDefault();
      this.#goTo({ at: typedMoment(this.#moment.value.trim(), this.#time) });
    };
    find("copy-link", HTMLButtonElement).onclick = () => this.#copyLink();
  }

  async followLink() {
    const link = new URLSearchParams(location.search);
    const incident = this.#timeline.incidents.find(({ number }) => String(number) === link.get("incident"));
    const [at, element] = [link.get("at"), link.get("element")];
    await this.#seeker.seek(at ? { at, step: Number(link.get("step")) } : { step: incident?.step ?? Math.min(1, this.#timeline.steps) });
    if (!this.#seeker.frame) {
      const trouble = find("trouble", HTMLElement).textContent;
      await this.#seeker.seek({ step: 0 });
      Object.assign(find("trouble", HTMLElement), { textContent: trouble, hidden: false });
    }
    if (incident?.step === this.#seeker.step) this.#showIncident(incident);
    if (element) this.#stage.name(element);
  }

  /** @param {number} time */
  #wishFor(time) {
    time = Math.floor(Math.min(Math.max(time, this.#timeline.from), this.#timeline.to));
    return { at: momentOf(time), time };
  }

  /** @param {Wish} wish */
  #goTo(wish) {
    this.#stop();
    this.#seeker.seek(wish);
  }

  /** @param {Incident | undefined} incident */
  #goToIncident(incident) {
    if (incident) this.#goTo({ step: incident.step, after: () => this.#showIncident(incident) });
  }

  /** @param {Incident} incident */
  #showIncident(incident) {
    this.#incidents.markCurrent(incident);
    this.#stage.incident(incident);
    this.#writeLink({ incident: String(incident.number) });
    this.#enableButtons();
  }

  /**
   * @param {Frame} frame
   * @param {Wish} wish
   * @param {boolean} last whether no other wish waits
   */
  #show(frame, wish, last) {
    const playing = this.#timer !== undefined;
    this.#stage.frame(frame, playing);
    this.#section.dataset.step = String(frame.step);
    if (!playing) this.#moveHead(wish.time ?? (frame.time ? Date.parse(frame.time) : this.#timeline.from));
    if (!playing && last) this.#writeLink({});
    this.#enableButtons();
  }

  #enableButtons() {
    find("previous-incident", HTMLElement).ariaDisabled = String(!this.#incidents.neighbour(this.#seeker.step, -1));
    find("next-incident", HTMLElement).ariaDisabled = String(!this.#incidents.neighbour(this.#seeker.step, 1));
  }

  /** @param {number} time */
  #moveHead(time) {
    this.#time = time;
    this.#axis.show(time);
    this.#moment.value = dateAndTime(time);
  }

  #play() {
    let last = performance.now();
    this.#timer = setInterval(() => {
      const now = performance.now();
      // Time that the page spent hidden or waiting is not made up for.
      const passed = Math.min(now - last, 5 * beat) * Number(find("speed", HTMLSelectElement).value);
      last = now;
      if (!this.#seeker.busy) this.#advance(this.#time + passed);
    }, beat);
    find("play", HTMLElement).textContent = "Pause";
    if (this.#seeker.step === this.#timeline.steps) this.#seeker.seek({ step: 0, after: () => this.#moveHead(this.#timeline.from) });
  }

  /** @param {number} time */
  #advance(time) {
    const incident = this.#incidents.passing.find(({ step }) => step > this.#seeker.step);
    if (incident && incident.time <= time && find("stop-at-incidents", HTMLInputElement).checked) return this.#goToIncident(incident);
    if (time >= this.#timeline.to) return this.#goTo(this.#wishFor(time));
    this.#moveHead(time);
    if (time >= (this.#seeker.frame?.holdsUntil ?? Infinity)) this.#seeker.seek(this.#wishFor(time));
  }

  #stop() {
    clearInterval(this.#timer);
    this.#timer = undefined;
    find("play", HTMLElement).textContent = "Play";
  }

  /**
   * Keeps the page's address at the moment on show.
   * @param {Record<string, string>} more
   */
  #writeLink(more) {
    const { time = "", step = 0 } = this.#seeker.frame ?? {};
    const query = String(new URLSearchParams({ ...(time ? { at: time, step: String(step) } : {}), ...more })).replaceAll("%3A", ":");
    history.replaceState(null, "", `?${query}${location.hash}`);
  }

  async #copyLink() {
    const [element, incident] = [this.#stage.picked(), new URLSearchParams(location.search).get("incident")];
    this.#writeLink({ ...(incident ? { incident } : {}), ...(element ? { element } : {}) });
    const button = find("copy-link", HTMLElement);
    // A page that came over plain HTTP from another machine has no clipboard.
    const copied = await navigator.clipboard?.writeText(location.href).then(() => true, () => false);
    button.textContent = copied ? "Copied" : "See the address bar";
    setTimeout(() => (button.textContent = "Copy link"), 2000);
  }
}
