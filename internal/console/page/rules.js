// The rules page: each rule in words, and how often it has fired.

/** @import { Rule } from "./types.js" */
import { get } from "./api.js";
import { counted, find, make } from "./dom.js";

const refreshPause = 1000;

/** @typedef {{name: string, text: string, row: HTMLElement, cell: HTMLElement, count: number}} Row */

export class RulesPage {
  #page = find("rules-page", HTMLElement);
  #filter = find("rule-filter", HTMLInputElement);
  #firedOnly = find("fired-only", HTMLInputElement);
  #step;
  /** @type {Row[]} */
  #rows = [];
  #timer = 0;

  /**
   * @param {Rule[]} rules
   * @param {() => number} step gives the step of a replay up to which to count
   */
  constructor(rules, step) {
    this.#step = step;
    for (const [phase, members] of Map.groupBy(rules, (rule) => rule.phase)) {
      const body = make("tbody", {}, make("tr", {}, make("th", { colSpan: 3, scope: "rowgroup" }, `Phase: ${phase}`)));
      for (const rule of members) body.append(this.#rowOf(rule));
      find("rules", HTMLTableElement).append(body);
    }
    this.#filter.oninput = this.#firedOnly.onchange = () => this.#applyFilter();
  }

  /** Keeps the counts up to date for as long as the page is showing. */
  async refresh() {
    clearTimeout(this.#timer);
    if (this.#page.hidden) return;
    this.#timer = setTimeout(() => this.refresh(), refreshPause);
    if (document.body.classList.contains("stale")) return;
    /** @type {Record<string, number> | undefined} */
    const counts = await get("counts", { step: String(this.#step()) }).catch(() => undefined); // the link's state says why
    if (!counts) return;
    for (const row of this.#rows) {
      const count = counts[row.name] ?? 0;
      row.cell.classList.toggle("fired", count > row.count && row.cell.hasChildNodes());
      row.cell.textContent = count.toLocaleString("en");
      row.count = count;
    }
    const total = this.#rows.reduce((sum, { count }) => sum + count, 0);
    find("rule-totals", HTMLElement).textContent = `${counted(this.#rows.length, "rule")}, ${counted(total, "firing")}`;
    this.#applyFilter();
  }

  /** @param {Rule} rule */
  #rowOf({ name, phase, sentence, conditions }) {
    const words = make("details", {}, make("summary", {}, sentence), make("ul", {}, ...conditions.map((line) => make("li", {}, line))));
    const cell = make("td", { className: "number" });
    const row = make("tr", {}, make("td", {}, make("code", {}, name)), make("td", {}, words), cell);
    row.dataset.rule = name;
    this.#rows.push({ name, text: [name, phase, sentence, ...conditions].join("\n").toLowerCase(), row, cell, count: 0 });
    return row;
  }

  #applyFilter() {
    const wanted = this.#filter.value.trim().toLowerCase();
    for (const { text, row, count } of this.#rows) row.hidden = !text.includes(wanted) || (this.#firedOnly.checked && count === 0);
    for (const body of this.#page.querySelectorAll("tbody")) body.hidden = !body.querySelector("[data-rule]:not([hidden])");
  }
}
