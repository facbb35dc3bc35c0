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
 * The rules that fired in a step, each of which opens to its conditions and their facts.
 * @param {Entry} entry
 * @param {Map<string, string>} sentences by rule
 */
export function firingList(entry, sentences) {
  const list = make("div", { className: "firings" }, make("p", { className: "faint" }, "Tracing…"));
  /** @type {Promise<Firing[]>} */
  const firings = entry.firings ? Promise.resolve(entry.firings) : get("firings", { step: String(entry.step) });
  firings.then(
    (all) => list.replaceChildren(make("h3", {}, counted(all.length, "rule firing")), ...runsOf(all).map((run) => runDetails(run, sentences))),
    (error) => list.replaceChildren(make("p", { className: "faint" }, messageOf(error))),
  );
  return list;
}

/**
 * Groups the firings of one rule that follow each other.
 * @param {Firing[]} firings
 */
function runsOf(firings) {
  /** @type {Firing[][]} */
  const runs = [];
  for (const firing of firings) {
    const run = runs.at(-1);
    if (run?.[0].rule === firing.rule) run.push(firing);
    else runs.push([firing]);
  }
  return runs;
}

/**
 * @param {Firing[]} run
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
