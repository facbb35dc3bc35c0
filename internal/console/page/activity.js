// The list of what has happened. Each entry opens to its explanation.

/** @import { Diagram } from "./diagram.js" */
/** @import { Entry, Output, Rule } from "./types.js" */
import { timeOfDay } from "./clock.js";
import { find, make } from "./dom.js";
import { badge, firingList, foldedFindings, severities } from "./verdict.js";

const mostEntries = 300;

export class Activity {
  #list = find("activity", HTMLOListElement);
  #diagram;
  #sentences;
  /** @type {Map<number, HTMLLIElement>} */
  #byStep = new Map();

  /**
   * @param {Diagram} diagram
   * @param {Rule[]} rules
   */
  constructor(diagram, rules) {
    this.#sentences = new Map(rules.map(({ name, sentence }) => [name, sentence]));
    this.#diagram = diagram;
    const enlarge = find("enlarge", HTMLInputElement);
    enlarge.onchange = () => find("panels", HTMLElement).classList.toggle("large", enlarge.checked);
    const filter = find("verdicts-only", HTMLInputElement);
    filter.onchange = () => {
      this.#list.classList.toggle("verdicts-only", filter.checked);
      this.#list.scrollTop = this.#list.scrollHeight;
    };
  }

  clear() {
    this.#list.replaceChildren();
    this.#byStep.clear();
  }

  /**
   * Adds the entries that are new. The list follows them, unless the user has scrolled up or opened the last one.
   * @param {Entry[]} entries
   */
  add(entries) {
    if (entries.length === 0) return;
    const list = this.#list;
    const reading = list.lastElementChild?.querySelector("details")?.open;
    const following = !reading && list.scrollHeight - list.scrollTop - list.clientHeight < 8;
    for (const entry of entries) {
      if (!this.#byStep.has(entry.step)) this.#insert(entry);
    }
    while (list.firstElementChild instanceof HTMLElement && list.childElementCount > mostEntries * (following ? 1 : 10)) {
      this.#byStep.delete(Number(list.firstElementChild.dataset.step));
      list.firstElementChild.remove();
    }
    if (following) list.scrollTop = list.scrollHeight;
  }

  /**
   * Adds an entry that the user sent, and scrolls to it.
   * @param {Entry} entry
   */
  addOwn(entry) {
    this.add([entry]);
    this.#list.scrollTop = this.#list.scrollHeight;
  }

  /**
   * Adds an entry, marks it as the one being looked at, and opens it.
   * @param {Entry} entry
   */
  open(entry) {
    const item = this.#byStep.get(entry.step) ?? this.#insert(entry);
    this.#list.querySelector(".current")?.classList.remove("current");
    item.classList.add("current");
    const details = item.querySelector("details");
    if (details) details.open = true;
  }

  /**
   * Replaces the list with the steps of a replay that lead up to the one on show.
   * @param {Entry[]} entries
   * @param {boolean} explained whether the last is opened
   */
  replace(entries, explained) {
    this.clear();
    this.add(entries);
    const current = entries.at(-1);
    if (current && explained) this.open(current);
  }

  /**
   * Keeps the order of the journal, though the answer to a command may overtake the frames.
   * @param {Entry} entry
   */
  #insert(entry) {
    /** @type {Element | null} */
    let next = null;
    for (let item = this.#list.lastElementChild; entry.step > 0 && item instanceof HTMLElement; item = item.previousElementSibling) {
      if (Number(item.dataset.step) < entry.step) break;
      next = item;
    }
    return this.#list.insertBefore(this.#item(entry), next);
  }

  /** @param {Entry} entry */
  #item(entry) {
    const summary = make("summary", {}, make("time", {}, timeOfDay(entry.time)), make("code", {}, entry.input === "tick" ? "time passes" : entry.input));
    const gravestFirst = entry.outputs.toSorted((a, b) => gravity(b) - gravity(a));
    for (const [kind, outputs] of Map.groupBy(gravestFirst, ({ kind }) => kind)) {
      summary.append(badge(kind), make("span", { className: "faint" }, outputs.map(gist).join(" ")));
    }
    const details = make("details", {}, summary);
    const item = make("li", {}, details);
    item.classList.toggle("verdict", entry.outputs.some(({ kind }) => kind !== "consent" && kind !== "withdrawn"));
    item.dataset.step = String(entry.step);
    details.ontoggle = async () => {
      if (!details.open) return;
      const named = entry.outputs.flatMap(({ findings }) => findings.map(({ element }) => element));
      if (named.length > 0) this.#diagram.highlight("finding", this.#diagram.partsOf(named));
      const explanation = await this.#explanation(entry);
      details.querySelector(".explanation")?.remove();
      details.append(explanation);
      this.#list.scrollTop += item.getBoundingClientRect().top - this.#list.getBoundingClientRect().top;
    };
    if (entry.step > 0) this.#byStep.set(entry.step, item);
    return item;
  }

  /** @param {Entry} entry */
  async #explanation(entry) {
    const explanation = make("div", { className: "explanation" });
    for (const { kind, line, sentence, findings } of entry.outputs) {
      const head = findings.length > 0 ? line.split(" ; ")[0] : line;
      explanation.append(make("p", {}, badge(kind), sentence, " ", make("code", { className: "faint" }, head)),
        foldedFindings(findings, (name) => this.#diagram.reveal(this.#diagram.partsOf([name]))));
    }
    explanation.append(await firingList(entry, this.#sentences));
    explanation.append(make("p", { className: "faint", hidden: entry.sequence === 0 }, `Input ${entry.sequence} of the journal, at ${entry.time}`));
    return explanation;
  }
}

/** @param {Output} output */
function gravity({ kind, reply }) {
  return severities.includes(kind) ? 1 + severities.length - severities.indexOf(kind) : Number(reply !== undefined);
}

/**
 * An output's sentence, without what its badge and its input say already.
 * @param {Output} output
 */
function gist({ sentence, reply }) {
  return reply && ["accepted", "rejected"].includes(reply.verdict) ? reply.reasons : sentence;
}
