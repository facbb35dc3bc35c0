// The lists that stay in view: active alarms, what is in doubt, and the routes that are set.

/** @import { Alarm, Frame } from "./types.js" */
import { button, counted, find, make, say } from "./dom.js";
import { badge, linked } from "./verdict.js";

/** @type {Record<string, string | undefined>} */
const holders = { primary: "primary alone", operator: "subsidiary" };

export class Boards {
  #showElement;
  #showRoute;
  #acknowledge;

  /**
   * @param {(name: string) => void} showElement
   * @param {(name: string) => void} showRoute
   * @param {((alarm: Alarm) => void) | undefined} acknowledge
   */
  constructor(showElement, showRoute, acknowledge) {
    this.#showElement = showElement;
    this.#showRoute = showRoute;
    this.#acknowledge = acknowledge;
  }

  /** @param {Frame} frame */
  show({ alarms, doubts, routes }) {
    const count = find("alarm-count", HTMLElement);
    say(count, alarms.length > 0 ? counted(alarms.length, "alarm") : "");
    count.classList.toggle("danger", alarms.some(({ severity }) => severity === "danger"));
    this.#fill(find("alarms", HTMLElement), alarms, (alarm) => this.#alarmItem(alarm));
    this.#fill(find("routes", HTMLElement), routes, ({ name, state, holder }) =>
      make("li", {}, button(name, () => this.#showRoute(name), "name"), badge(holders[holder] ?? state)));
    find("doubts", HTMLElement).hidden = doubts.length === 0;
    this.#fill(find("doubts", HTMLElement), doubts, ({ element, sentence }) => make("li", {}, ...linked(sentence, element, this.#showElement)));
  }

  /** @param {Alarm} alarm */
  #alarmItem(alarm) {
    const item = make("li", { className: `raised ${alarm.severity}`, title: alarm.advice });
    const acknowledge = this.#acknowledge;
    if (acknowledge) item.append(button("Acknowledge", () => acknowledge(alarm), "acknowledge"));
    item.append(badge(alarm.severity), " ", ...linked(alarm.sentence, alarm.element, this.#showElement), " ", make("code", { className: "faint" }, alarm.kind));
    return item;
  }

  /**
   * Leaves the items that did not change where they are, so that they keep the focus.
   * @template Item
   * @param {HTMLElement} list
   * @param {Item[]} items
   * @param {(item: Item) => HTMLElement} render
   */
  #fill(list, items, render) {
    const wanted = new Map(items.map((item) => [JSON.stringify(item), item]));
    for (const child of list.querySelectorAll("li")) {
      if (!wanted.delete(child.dataset.key ?? "") && (child.dataset.key || items.length > 0)) child.remove();
    }
    for (const [key, item] of wanted) list.appendChild(render(item)).dataset.key = key;
    if (!list.hasChildNodes()) list.append(make("li", { className: "faint" }, "None"));
  }
}
