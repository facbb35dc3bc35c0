// Tries a situation, whole or partial, on a table.

/** @import { Condition, SituationResult } from "./types.js" */
import { make, messageOf } from "./dom.js";
import { badge } from "./verdict.js";

export class Situation {
  #fields = make("div", { className: "fields" });
  #verdict = make("p", { className: "verdict", role: "status" });
  element = make("fieldset", {}, make("legend", {}, "Try a situation"), this.#fields, this.#verdict);

  #judge;
  #markRules;
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();
  #asked = 0;

  /**
   * @param {(values: string[]) => Promise<SituationResult>} judge
   * @param {(lines: number[]) => void} markRules
   */
  constructor(judge, markRules) {
    this.#judge = judge;
    this.#markRules = markRules;
  }

  /**
   * Keeps the values of the conditions that are still there.
   * @param {Condition[]} conditions
   */
  offer(conditions) {
    this.#controls = new Map(conditions.map(({ name, values }) => {
      const control = values.length === 0
        ? make("input", { size: 6, placeholder: "open" })
        : make("select", {}, make("option", { value: "" }, "open"), ...values.map((value) => make("option", { value }, value)));
      control.name = name;
      control.value = this.#controls.get(name)?.value ?? "";
      control.onchange = () => this.#try();
      return [name, control];
    }));
    this.#fields.replaceChildren(...conditions.map(({ name, meaning }) => make("label", { title: meaning }, name, this.#controls.get(name) ?? "")));
    this.#try();
  }

  async #try() {
    const values = [...this.#controls.values()].map(({ value }) => value);
    const asked = ++this.#asked;
    this.#markRules([]);
    this.#verdict.replaceChildren(make("span", { className: "faint" }, "Give some conditions a value."));
    if (values.every((value) => value === "")) return;
    this.#verdict.replaceChildren("…");
    try {
      const { verdict, sentence, rules } = await this.#judge(values);
      if (asked !== this.#asked) return;
      this.#verdict.replaceChildren(badge(verdict), sentence.includes(" ") ? ` ${sentence}` : ""); // one word says no more than the badge
      this.#markRules(rules);
    } catch (error) {
      if (asked === this.#asked) this.#verdict.replaceChildren(make("span", { className: "error" }, messageOf(error)));
    }
  }
}
