// One requirement on the workbench: a table made from a formula or a file, checked as it is edited.

/** @import { CheckResult, FileData } from "./types.js" */
import { button, make, messageOf, say } from "./dom.js";
import { downloadButtons, openButton, report, save } from "./files.js";
import { Grid } from "./grid.js";
import { Situation } from "./situation.js";
import { badge } from "./verdict.js";

/** @typedef {<Result>(operation: string, request: object) => Promise<Result>} Operate */

/** The check waits this long for the next keystroke. */
const typingPause = 200;

export class Bench {
  element;
  grid = new Grid(() => this.#edited());

  #operate;
  #onChange;
  #formula = make("textarea", { rows: 2, spellcheck: false });
  #names = make("select", { ariaLabel: "Take a named condition" });
  #error = make("pre", { className: "error", role: "alert", hidden: true });
  #findings = make("div", { className: "checked" });
  #complete = button("Add the missing rules", () => {});
  #situation;
  #table;
  #timer = 0;
  /** Counts edits, so that the answer to an earlier one is dropped. */
  #version = 0;

  /**
   * @param {string} title
   * @param {string} example
   * @param {Operate} operate
   * @param {() => void} onChange
   */
  constructor(title, example, operate, onChange) {
    this.#operate = operate;
    this.#onChange = onChange;
    this.#situation = new Situation(
      (situation) => operate("situation", { grid: this.grid.cells, situation }),
      (lines) => this.grid.mark("applies", lines));
    const tabulate = () => this.#load(operate("table", { formula: this.#formula.value.trim() || example }));
    Object.assign(this.#formula, { placeholder: example, ariaLabel: `Formula of ${title}` });
    this.#formula.onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      tabulate();
    };
    this.#names.onchange = () => {
      this.#formula.value = this.#names.value;
      tabulate();
    };
    /** @param {Promise<FileData>} file */
    const open = (file) => this.#load(file.then((file) => operate("open", { file }))).then((opened) => opened && (this.#formula.value = ""));
    this.#table = make("div", { hidden: true },
      make("div", { className: "wide" }, this.grid.element),
      this.#editingTools(), this.#findings, this.#situation.element);
    this.element = make("section", { id: `bench-${title}`, className: "bench", ariaLabel: `Requirement ${title}` },
      make("h2", {}, title), this.#formula,
      make("div", { className: "toolbar" }, button("Make its table", tabulate, "primary"), this.#names, openButton("Open a table…", open)),
      this.#error, this.#table);
  }

  /** @param {string[]} names of the conditions that formulas may use */
  offerNames(names) {
    this.#names.replaceChildren(make("option", { value: "", disabled: true, selected: true }, "Named condition…"), ...names.map((name) => make("option", {}, name)));
    if (this.grid.cells.length > 0) this.#edited();
  }

  #editingTools() {
    /** @param {string} format */
    const download = (format) => this.#operate("download", { grid: this.grid.cells, format })
      .then((/** @type {FileData} */ file) => save(file), (error) => say(this.#error, messageOf(error)));
    return make("div", { className: "toolbar" },
      button("Copy rule", () => this.grid.add("rule")), button("Delete rule", () => this.grid.remove("rule")),
      button("Add condition", () => this.grid.add("condition")), button("Delete condition", () => this.grid.remove("condition")),
      this.#complete, downloadButtons(download));
  }

  /**
   * Leaves the table as it is if there are no cells.
   * @param {Promise<string[][]>} cells
   */
  async #load(cells) {
    try {
      this.grid.show(await cells);
    } catch (error) {
      say(this.#error, messageOf(error));
      return false;
    }
    this.#table.hidden = false;
    this.#edited(0);
    return true;
  }

  #edited(pause = typingPause) {
    this.#version++;
    this.element.ariaBusy = "true";
    this.#complete.disabled = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#check(), pause);
    this.#onChange();
  }

  async #check() {
    const version = this.#version;
    /** @type {CheckResult | undefined} */
    let result;
    let fault = "";
    try {
      result = await this.#operate("check", { grid: this.grid.cells });
    } catch (error) {
      fault = messageOf(error);
    }
    if (version !== this.#version) return;
    say(this.#error, fault);
    this.#showCheck(result);
    this.grid.markFault(fault);
    this.element.ariaBusy = "false";
  }

  /** @param {CheckResult | undefined} result none if the cells are no table */
  #showCheck(result) {
    this.grid.rulePerRow = result?.rulePerRow ?? this.grid.rulePerRow;
    this.grid.mark("contradicting", result?.contradicting ?? []);
    this.grid.mark("redundant", result?.redundant ?? []);
    this.grid.mark("applies", []);
    this.grid.showMissing(result?.missing ?? []);
    this.#findings.hidden = this.#situation.element.hidden = !result;
    this.#complete.hidden = !result?.completed;
    if (!result) return;
    const { passed, completed, conditions, formula, sections } = result;
    this.#complete.disabled = false;
    this.#complete.onclick = () => completed && this.#load(Promise.resolve(completed));
    const [first, ...rest] = report(sections);
    first.prepend(badge(passed ? "passed" : "failed"), " ");
    this.#findings.replaceChildren(first, ...rest, make("p", { hidden: formula === "" }, "As a formula: ", make("code", {}, formula)));
    this.#situation.offer(conditions);
  }
}
