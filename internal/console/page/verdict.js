// How verdicts, findings and firings are shown, wherever they appear.

/** @import { Entry, Finding, Firing } from "./types.js" */
import { get } from "./api.js";
import { button, counted, make, messageOf } from "./dom.js";

/** @type {Record<string, string | undefined>} */
const tones = {
  accepted: "good", safe: "good", consent: "good", cleared: "good", locked: "good", admitted: "good", passed: "good",
  rejected: "bad", aborted: "bad", unsafe: "bad", alarm: "bad", entered: "bad", refused: "bad", failed: "bad",
  contradictory: "bad", "no-rule": "bad",
  pending: "waiting", withdrawn: "waiting", reserved: "waiting", cancelling: "waiting", depends: "waiting",
};

/** @param {string} word a verdict, another kind of output, or a route's state */
export function badge(word) {
  return make("span", { className: `badge ${tones[word] ?? ""}` }, word);
}

/**
 * @param {Finding[]} findings
 * @param {(name: string) => void} reveal
 */
export function findingList(findings, reveal) {
  const items = findings.map(({ element, kind, state, rule, attributes }) => {
    const grounds = [rule, ...attributes].join(" ").trim();
    return make("li", {},
      button(element, () => reveal(element), "name"),
      ` ${kind}${state && state !== kind ? `: ${state}` : ""} `,
      make("code", { className: "faint" }, grounds));
  });
  return make("ul", { className: "findings" }, ...items);
}

/**
 * The rules that fired in a step, in the order of their first firing. Each opens to its conditions and their facts.
 * @param {Entry} entry
 * @param {Map<string, string>} sentences by rule
 */
export async function firingList(entry, sentences) {
  try {
    /** @type {Firing[]} */
    const firings = entry.firings ?? (await get("firings", { step: String(entry.step) }));
    const byRule = [...Map.groupBy(firings, ({ rule }) => rule).values()];
    return make("div", { className: "firings" },
      make("h3", {}, counted(firings.length, "rule firing")), ...byRule.map((run) => runDetails(run, sentences)));
  } catch (error) {
    return make("p", { className: "faint" }, `No trace: ${messageOf(error)}.`);
  }
}

/**
 * @param {Firing[]} run the firings of one rule
 * @param {Map<string, string>} sentences
 */
function runDetails(run, sentences) {
  const { rule } = run[0];
  const sentence = sentences.get(rule) ?? "";
  const name = make("code", {}, run.length > 1 ? `${rule} ×${run.length}` : rule);
  const details = make("details", {}, make("summary", {}, name, " ", make("span", { className: "faint" }, sentence)));
  details.addEventListener("toggle", () => {
    for (const { matches } of run) {
      const rows = matches.flatMap(({ condition, facts }) => [make("dt", {}, condition), ...facts.map((fact) => make("dd", {}, fact))]);
      details.append(make("dl", {}, ...rows));
    }
  }, { once: true });
  return details;
}
