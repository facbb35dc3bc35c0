// The incidents of a replay, as a list that can be filtered.

/** @import { Incident, Timeline } from "./types.js" */
import { dateAndTime, dayOf, timeOfDay } from "./clock.js";
import { button, counted, find, make } from "./dom.js";
import { severities } from "./verdict.js";

/** So many are put on the page at a time. */
const pageLength = 200;

export class Incidents {
  /** @type {Incident[]} those that pass the filter, in the order of time */
  passing = [];

  #list = find("incidents", HTMLElement);
  #filter = find("incident-filter", HTMLInputElement);
  #severity = find("incident-severity", HTMLSelectElement);
  #timeline;
  #pick;
  /** @type {Incident | undefined} */
  #current;

  /**
   * @param {Timeline} timeline
   * @param {(incident: Incident) => void} pick
   * @param {(passing: Incident[]) => void} onFilter
   */
  constructor(timeline, pick, onFilter) {
    this.#timeline = timeline;
    this.#pick = pick;
    const all = timeline.incidents;
    /** @param {string} severity */
    const option = (severity) => {
      const count = all.filter((incident) => severity === "" || incident.severity === severity).length;
      return make("option", { value: severity }, `${severity || "all"}: ${count.toLocaleString("en")}`);
    };
    this.#severity.append(...["", ...severities].map(option));
    const apply = () => {
      const words = this.#filter.value.toLowerCase().split(/\s+/);
      this.passing = all.filter((incident) => [incident.severity, ""].includes(this.#severity.value) && mentions(incident, words));
      this.#showFrom(0);
      onFilter(this.passing);
    };
    this.#filter.oninput = this.#severity.onchange = apply;
    apply();
    find("incident-panel", HTMLElement).hidden = false;
  }

  /**
   * The nearest incident after a step, or before it.
   * @param {number} step
   * @param {1 | -1} way
   */
  neighbour(step, way) {
    const place = this.#current?.step === step ? this.passing.indexOf(this.#current) : -1;
    if (place >= 0) return this.passing[place + way]; // a step may have several
    return way > 0 ? this.passing.find((incident) => incident.step > step) : this.passing.findLast((incident) => incident.step < step);
  }

  /** @param {Incident} incident */
  markCurrent(incident) {
    this.#current = incident;
    const item = () => this.#list.querySelector(`[data-number="${incident.number}"]`);
    if (!item()) this.#showFrom(Math.max(this.passing.indexOf(incident) - pageLength / 2, 0));
    this.#list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    item()?.setAttribute("aria-current", "true");
    item()?.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} first */
  #showFrom(first) {
    const { incidents, incidentCount } = this.#timeline;
    const later = this.passing.length - first - pageLength;
    const items = this.passing.slice(first, first + pageLength).map((incident) => this.#item(incident));
    if (first > 0) items.unshift(button(`${counted(first, "earlier incident")}…`, () => this.#showFrom(Math.max(first - pageLength, 0)), "faint"));
    if (later > 0) items.push(button(`${counted(later, "later incident")}…`, () => this.#showFrom(first + pageLength), "faint"));
    this.#list.replaceChildren(...items.map((item) => make("li", {}, item)));
    /** @param {string} text */
    const note = (text) => this.#list.append(make("li", { className: "faint" }, text));
    if (items.length === 0) note(incidents.length === 0 ? "This log has no incident." : "No incident passes the filter.");
    if (incidentCount > incidents.length) note(`${counted(incidentCount - incidents.length, "repeat")} of these are too many to list.`);
    this.#list.scrollTop = 0;
  }

  /** @param {Incident} incident */
  #item(incident) {
    const { number, severity, time, sentence } = incident;
    const severalDays = dateAndTime(this.#timeline.from).slice(0, 10) !== dateAndTime(this.#timeline.to).slice(0, 10);
    const item = make("button", { type: "button", onclick: () => this.#pick(incident) },
      make("span", { className: `severity ${severity}`, role: "img", ariaLabel: severity, title: severity }),
      make("time", {}, `${severalDays ? `${dayOf(time)} ` : ""}${timeOfDay(time)}`), sentence);
    item.dataset.number = String(number);
    return item;
  }
}

/**
 * @param {Incident} incident
 * @param {string[]} words in lower case
 */
function mentions({ title, sentence, names, alarms }, words) {
  const text = [title, sentence, ...names, ...alarms.map(({ kind }) => kind)].join(" ").toLowerCase();
  return words.every((word) => text.includes(word));
}
