// Starts the console, and switches between its pages.

/** @import { Plan, Rule, Setup } from "./types.js" */
import { get } from "./api.js";
import { find, make, messageOf, say } from "./dom.js";
import { RulesPage } from "./rules.js";
import { StationPage } from "./station.js";
import { startWorkbench } from "./workbench.js";

const pages = ["station", "rules", "logic"];

function showPage() {
  const wanted = pages.find((page) => location.hash === `#${page}`) ?? pages[0];
  for (const page of pages) find(`${page}-page`, HTMLElement).hidden = page !== wanted;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.getAttribute("href") === `#${wanted}` ? "page" : null;
}

/** @param {Setup} setup */
function showSetup({ stations, replay, commands }) {
  const choice = find("station-choice", HTMLSelectElement);
  choice.append(...stations.map((name) => make("option", { value: name }, name)));
  choice.value = new URLSearchParams(location.search).get("station") || stations[0];
  choice.disabled = stations.length === 1;
  choice.onchange = () => (location.search = String(new URLSearchParams({ station: choice.value })));
  document.title = `${choice.value} · Tappet`;
  say(find("mode", HTMLElement), commands || replay ? "" : "Read-only");
}

async function start() {
  /** @type {[Setup, Plan, Rule[]]} */
  const [setup, plan, rules] = await Promise.all([get("setup"), get("plan"), get("rules")]);
  showSetup(setup);
  showPage();
  const station = new StationPage(setup, plan, rules);
  const rulesPage = new RulesPage(rules, () => station.step);
  addEventListener("hashchange", () => {
    showPage();
    rulesPage.refresh();
  });
  if (setup.replay) await station.followTimeline();
  else station.followLive();
  await Promise.all([rulesPage.refresh(), startWorkbench()]);
}

start().catch((error) => say(find("trouble", HTMLElement), `The console could not start: ${messageOf(error)}`));
