// The logic page: two requirements side by side, and their comparison.

/** @import { FileData, Section } from "./types.js" */
/** @import { Operate } from "./bench.js" */
import { post } from "./api.js";
import { Bench } from "./bench.js";
import { find, make, messageOf, say } from "./dom.js";
import { downloadButtons, openButton, report, save } from "./files.js";

export async function startWorkbench() {
  /** @type {FileData | null} null for the built-in file */
  let conditions = null;
  /** @type {Operate} */
  const operate = (operation, request) => post(`logic/${operation}`, { conditions, ...request });

  const result = find("comparison-result", HTMLElement);
  let version = 0;
  const forgetComparison = () => {
    version++;
    result.replaceChildren();
  };
  const a = new Bench("A", "DWELb => Solllage | (~Spitz & ~BHSS)", operate, forgetComparison);
  const b = new Bench("B", "DWELb => Solllage", operate, forgetComparison);
  find("benches", HTMLElement).append(a.element, b.element);

  /**
   * @template Result
   * @param {string} operation
   * @param {string} format
   * @param {(answer: Result) => void} use
   */
  async function withBoth(operation, format, use) {
    const asked = version;
    try {
      if (a.grid.cells.length === 0 || b.grid.cells.length === 0) throw new Error("A comparison needs a table in both A and B.");
      /** @type {Result} */
      const answer = await operate(operation, { grid: a.grid.cells, other: b.grid.cells, format });
      if (asked === version) use(answer);
    } catch (error) {
      result.replaceChildren(make("p", { className: "error" }, messageOf(error)));
    }
  }
  find("compare", HTMLButtonElement).onclick = () =>
    withBoth("compare", "", (/** @type {Section[]} */ sections) => result.replaceChildren(...report(sections)));
  find("comparison-tools", HTMLElement).append(downloadButtons((format) => withBoth("download", format, save)));

  /** @param {Promise<FileData | null>} file */
  async function useConditions(file) {
    try {
      const wanted = await file;
      /** @type {string[]} */
      const names = await operate("names", { conditions: wanted });
      conditions = wanted;
      for (const bench of [a, b]) bench.offerNames(names);
      if (wanted) find("scope-name", HTMLElement).textContent = wanted.name;
      say(find("scope-error", HTMLElement), "");
    } catch (error) {
      say(find("scope-error", HTMLElement), messageOf(error));
    }
  }
  find("scope", HTMLElement).append(openButton("Open a condition file…", useConditions));
  await useConditions(Promise.resolve(null));
}
