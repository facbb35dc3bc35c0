// How verdicts, findings and firings are shown, wherever they appear.

/** @import { Entry, Finding, Firing } from "./types.js" */
import { get } from "./api.js";
import { button, counted, make, messageOf } from "./dom.js";

/** The severities of alarms, the worst first. */
export const severities = ["danger", "fault", "nuisance"];

/**
 * Red is for danger alone, and amber for what wants attention. Ordinary working has no colour.
 * @type {Record<string, string | undefined>}
 */
const tones = {
  accepted: "good", safe: "good", consent: "good", locked: "good", admitted: "good", passed: "good",
  danger: "bad", unsafe: "bad",
  fault: "heed", rejected: "heed", aborted: "heed", refused: "heed", failed: "heed", contradictory: "heed", "no-rule": "heed",
  pending: "heed", "primary alone": "heed", subsidiary: "heed", depends: "heed",
};

/** @param {string} word a verdict, a severity, another kind of output, or a route's state */
export function badge(word) {
  return make("span", { className: `badge ${tones[word] ?? ""}` }, word);
}

/**
 * A sentence in which a name can be clicked.
 * @param {string} sentence
 * @param {string} name
 * @param {(name: string) => void} reveal
 */
export function linked(sentence, name, reveal) {
  const link = button(name, () => reveal(name), "name");
  const place = ` ${sentence.replace(/[:;,.](?= |$)/g, " ")} `.indexOf(` ${name} `);
  return place < 0 ? [link, ` ${sentence}`] : [sentence.slice(0, place), link, sentence.slice(place + name.length)];
}

/**
 * @param {Finding[]} findings
 * @param {(name: string) => void} reveal
 */
export function findingList(findings, reveal) {
  const items = findings.map(({ element, sentence, grounds }) =>
    make("li", {}, ...linked(sentence, element, reveal), " ", make("code", { className: "faint" }, grounds)));
  return make("ul", { className: "findings" }, ...items);
}

/** More findings than this are told in one sentence, and listed on request. */
export const fewFindings = 3;

/**
 * @param {Finding[]} findings
 * @param {(name: string) => void} reveal
 */
export function foldedFindings(findings, reveal) {
  const list = findingList(findings, reveal);
  if (findings.length <= fewFindings) return list;
  return make("details", {}, make("summary", { className: "faint" }, `All ${findings.length} findings`), list);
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
