// A table whose cells can be edited, and moved among with the arrow keys.

import { make } from "./dom.js";
import { arrows } from "./viewport.js";

/** @typedef {"contradicting" | "redundant" | "applies"} Mark */

/** @type {Record<Mark, string>} */
const markMeanings = {
  contradicting: "This rule contradicts another",
  redundant: "Other rules make this one needless",
  applies: "This rule applies to the situation",
};

/** A line is where a rule stands: its column, or with a rule in each row, its row. */
export class Grid {
  element = make("table", { className: "grid" });
  /** @type {string[][]} */
  cells = [];
  rulePerRow = false;

  #onEdit;
  /** @type {HTMLInputElement[][]} */
  #inputs = [];
  /** The cell that Tab leads to. */
  #at = { row: 1, column: 1 };

  /** @param {() => void} onEdit */
  constructor(onEdit) {
    this.#onEdit = onEdit;
  }

  /** @param {string[][]} cells */
  show(cells) {
    this.cells = cells;
    this.#at = { row: Math.min(this.#at.row, cells.length - 1), column: Math.min(this.#at.column, cells[0].length - 1) };
    this.#inputs = cells.map((line, row) => line.map((_, column) => this.#inputFor(row, column)));
    this.element.replaceChildren(...this.#inputs.map((inputs) => make("tr", {}, ...inputs.map((input) => make("td", {}, input)))));
  }

  /**
   * Copies the rule or the condition that holds the cursor, and puts the copy after it.
   * @param {"rule" | "condition"} what
   */
  add(what) {
    this.#changeLines(what, (lines, at) => {
      const head = Math.max(lines[at].findIndex((cell) => cell !== ""), 0);
      const taken = new Set(lines.map((line) => line[head]));
      const letter = what === "rule" ? "R" : "C";
      let number = what === "rule" ? lines.length : 1;
      while (taken.has(letter + number)) number++;
      const copy = lines[at].map((cell, i) => (i === head ? letter + number : what === "rule" ? cell : cell && "-"));
      // The action stays last, so a new condition goes before it.
      lines.splice(what === "condition" ? Math.min(at + 1, lines.length - 1) : at + 1, 0, copy);
    });
  }

  /** @param {"rule" | "condition"} what */
  remove(what) {
    this.#changeLines(what, (lines, at) => {
      if (lines.length > 2) lines.splice(at, 1);
    });
  }

  /**
   * @param {"rule" | "condition"} what
   * @param {(lines: string[][], at: number) => void} change
   */
  #changeLines(what, change) {
    const inRows = (what === "rule") === this.rulePerRow;
    const lines = inRows ? this.cells : transposed(this.cells);
    change(lines, Math.min(Math.max(inRows ? this.#at.row : this.#at.column, 1), lines.length - 1));
    this.show(inRows ? lines : transposed(lines));
    this.#onEdit();
  }

  /**
   * @param {Mark} mark
   * @param {number[]} lines
   */
  mark(mark, lines) {
    const marked = new Set(lines);
    this.#inputs.forEach((inputs, row) => inputs.forEach((input, column) => {
      input.classList.toggle(mark, marked.has(this.rulePerRow ? row : column));
      input.title = Object.entries(markMeanings).filter(([name]) => input.classList.contains(name)).map(([, meaning]) => meaning).join(". ");
    }));
  }

  /** @param {string[][]} missing the cells of rules to show after the others, as they would have to be added */
  showMissing(missing) {
    for (const ghost of this.element.querySelectorAll(".missing")) ghost.remove();
    /** @param {string} text */
    const ghostOf = (text) => make("td", { className: "missing", title: "No rule covers this" }, text);
    for (const line of missing) {
      if (this.rulePerRow) this.element.append(make("tr", { className: "missing" }, ...line.map(ghostOf)));
      else line.forEach((text, row) => this.element.rows[row]?.append(ghostOf(text)));
    }
  }

  /** @param {string} message marks the cell that it names, if any */
  markFault(message) {
    const named = /\bcell ([A-Z]+\d+)/.exec(message)?.[1];
    for (const input of this.#inputs.flat()) input.ariaInvalid = input.name === named ? "true" : null;
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  #inputFor(row, column) {
    const name = columnName(column) + (row + 1);
    const input = make("input", { name, ariaLabel: `Cell ${name}`, value: this.cells[row][column], autocomplete: "off", spellcheck: false });
    input.tabIndex = row === this.#at.row && column === this.#at.column ? 0 : -1;
    const fit = () => (input.style.minWidth = `${Math.min(input.value.length, 60) + 2}ch`);
    fit();
    input.onfocus = () => {
      this.#inputs[this.#at.row][this.#at.column].tabIndex = -1;
      this.#at = { row, column };
      input.tabIndex = 0;
      input.select();
    };
    input.oninput = () => {
      this.cells[row][column] = input.value;
      fit();
      this.#onEdit();
    };
    input.onkeydown = (event) => {
      const arrow = event.key === "Enter" ? arrows.ArrowDown : arrows[event.key];
      // Left and right move within the text, until its end.
      const withinText = arrow && (arrow.x < 0 ? input.selectionStart !== 0 : arrow.x > 0 && input.selectionEnd !== input.value.length);
      const next = arrow && !withinText && !event.shiftKey && this.#inputs[row + arrow.y]?.[column + arrow.x];
      if (!next) return;
      event.preventDefault();
      next.focus();
    };
    return input;
  }
}

/** @param {string[][]} cells */
function transposed(cells) {
  return cells[0].map((_, column) => cells.map((row) => row[column]));
}

/**
 * @param {number} column from 0
 * @returns {string} as a spreadsheet names it
 */
function columnName(column) {
  return (column >= 26 ? columnName(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}
