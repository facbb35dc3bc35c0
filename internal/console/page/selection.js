// What the operator has picked: an element with its ASD, or a route from a start to a goal.

/** @import { Diagram } from "./diagram.js" */
/** @import { Entry, Incident, Plan, PlanElement, PlanRoute } from "./types.js" */
import { timeOfDay } from "./clock.js";
import { button, find, make, messageOf } from "./dom.js";
import { badge, fewFindings, foldedFindings, linked } from "./verdict.js";

/**
 * @typedef {object} Desk what a selection needs of the page
 * @property {boolean} commands whether anything may be changed
 * @property {(line: string) => Promise<Entry>} send
 * @property {(entry: Entry) => void} explain
 */

export class Selection {
  /** The name of the element that is picked, if one is. */
  element = "";

  #panel = find("selection", HTMLElement);
  #plan;
  #diagram;
  #desk;
  /** @type {PlanRoute[]} those that start at the picked signal */
  #onward = [];
  /** @type {(() => void) | undefined} */
  #askAgain;

  /**
   * @param {Plan} plan
   * @param {Diagram} diagram
   * @param {Desk} desk
   */
  constructor(plan, diagram, desk) {
    this.#plan = plan;
    this.#diagram = diagram;
    this.#desk = desk;
    this.clear();
  }

  clear() {
    this.#show([], [], [],
      make("p", {}, "Click an element for its status."),
      make("p", {}, `Click a signal and then a goal to ${this.#desk.commands ? "check or set" : "check"} a route.`),
      make("p", { className: "faint" }, "Drag to pan and scroll to zoom. On the diagram, the arrow keys move and Enter picks."));
  }

  /**
   * Picks an element, or completes a route if it is a goal of the signal picked before.
   * @param {string} name
   */
  pick(name) {
    const routes = this.#onward.filter((route) => route.goal === name);
    const element = this.#plan.elements.find((candidate) => candidate.name === name);
    if (routes.length > 0) this.pickRoute(routes[0]);
    else if (element) this.pickElement(element);
    else this.clear();
  }

  /** Brings the ASD up to date, after the picture has moved to another step of a log. */
  refresh() {
    this.#askAgain?.();
  }

  /** Shows the remedies that the picked element's state calls for, and hides the others. */
  offerActions() {
    for (const action of this.#panel.querySelectorAll("button")) {
      if (action.dataset.when) action.hidden = !this.#diagram.shows(this.element, action.dataset.when);
    }
  }

  /** @param {PlanElement} element */
  pickElement(element) {
    const status = make("div", { id: "asd" });
    const outcome = make("div", { id: "outcome" });
    const ask = () => this.#run(`asd ${element.word}`, status);
    const actions = (this.#desk.commands ? element.actions : []).map(({ label, line, when }) => {
      const action = button(label, () => this.#run(line, outcome), when ? "primary" : "");
      if (when) action.dataset.when = when;
      return action;
    });
    const onward = this.#plan.routes.filter((route) => route.start === element.name);
    const goals = [...new Set(onward.map((route) => route.goal))];
    this.#show(element.parts, this.#diagram.partsOf(goals), [],
      make("h2", {}, element.name, " ", make("span", { className: "faint" }, element.kind.replaceAll("-", " "))),
      status,
      make("div", { className: "actions", hidden: goals.length === 0 }, "Route to", ...goals.map((goal) => button(goal, () => this.pick(goal)))),
      make("div", { className: "actions" }, button("Ask again", ask), ...actions),
      outcome);
    this.element = element.name;
    this.#onward = onward;
    this.#askAgain = ask;
    this.offerActions();
    ask();
  }

  /**
   * Tells an incident, and lights up what it involves.
   * @param {Incident} incident
   * @param {(name: string) => void} show
   */
  pickIncident({ number, severity, title, element, sentence, requirement, advice, names, alarms }, show) {
    const counts = alarms.map((alarm) => make("li", {}, make("code", { className: "faint" }, `${alarm.element} ${alarm.kind} ×${alarm.count}`)));
    this.#show(this.#diagram.partsOf([element]), [], [],
      make("h2", {}, title, " ", badge(severity), " ", make("span", { className: "faint" }, `no.\u00a0${number}`)),
      make("p", {}, ...linked(sentence, element, show)),
      make("p", {}, make("strong", {}, "What to do: "), advice),
      make("p", { className: "faint" }, requirement),
      make("ul", {}, ...counts));
    this.#diagram.highlight("finding", this.#diagram.partsOf(names));
  }

  /** @param {PlanRoute} route */
  pickRoute(route) {
    const outcome = make("div", { id: "outcome" });
    const verbs = [["Check", "check"]];
    if (this.#desk.commands) {
      verbs.push(["Set route", "route"], ["Subsidiary signal", "subsidiary"], ["Cancel route", "cancel"], ["Emergency release", "release"]);
    }
    const actions = verbs.map(([label, verb]) =>
      button(label, () => this.#run(`${verb} ${route.word}`, outcome), verb === "route" ? "primary" : ""));
    const heading = make("h2", {}, `${route.start} → ${route.goal} `, this.#nameOrChoice(route));
    this.#show(this.#diagram.partsOf([route.start, route.goal]), [], route.parts,
      heading, make("div", { className: "actions" }, ...actions), outcome);
  }

  /**
   * A route's name, or where a start and a goal have several routes, a choice among them.
   * @param {PlanRoute} route
   */
  #nameOrChoice(route) {
    const routes = this.#plan.routes.filter(({ start, goal }) => start === route.start && goal === route.goal);
    const names = routes.map(({ name, shunting }) => `${shunting ? "shunting route" : "route"} ${name}`);
    if (routes.length === 1) return make("span", { className: "faint" }, names[0]);
    const choice = make("select", { ariaLabel: "Which of the routes" }, ...names.map((name) => make("option", {}, name)));
    choice.selectedIndex = routes.indexOf(route);
    choice.onchange = () => this.pickRoute(routes[choice.selectedIndex]);
    return choice;
  }

  /**
   * @param {number[]} chosen
   * @param {number[]} goals
   * @param {number[]} walked
   * @param {HTMLElement[]} content
   */
  #show(chosen, goals, walked, ...content) {
    this.element = "";
    this.#onward = [];
    this.#askAgain = undefined;
    this.#diagram.highlight("chosen", chosen);
    this.#diagram.highlight("goal", goals);
    this.#diagram.highlight("walked", walked);
    this.#diagram.highlight("finding", []);
    const hadFocus = this.#panel.contains(document.activeElement);
    this.#panel.replaceChildren(...content);
    if (hadFocus) /** @type {HTMLElement | null} */ (this.#panel.querySelector("select, button"))?.focus();
  }

  /**
   * Sends a line, and shows its reply in a place of the panel.
   * @param {string} line
   * @param {HTMLElement} place
   */
  async #run(line, place) {
    try {
      this.#report(await this.#desk.send(line), place);
    } catch (error) {
      place.replaceChildren(make("p", { className: "error" }, messageOf(error)));
    }
  }

  /**
   * @param {Entry} entry
   * @param {HTMLElement} place
   */
  #report(entry, place) {
    const reply = entry.outputs.findLast((output) => output.reply)?.reply;
    if (!reply || !place.isConnected) return;
    const footer = make("p", { className: "faint" }, ` at ${timeOfDay(entry.time)} `, button("Why?", () => this.#desk.explain(entry), "name"));
    if (reply.sentences.length > 0) {
      footer.prepend("ASD");
      place.replaceChildren(make("ul", { className: "sentences" }, ...reply.sentences.map((sentence) => make("li", {}, sentence))), footer);
      return;
    }
    footer.prepend(`${reply.verb} `, badge(reply.verdict));
    place.replaceChildren(footer, make("p", { hidden: reply.findings.length <= fewFindings }, `Because ${reply.reasons}.`),
      foldedFindings(reply.findings, (name) => this.#diagram.reveal(this.#diagram.partsOf([name]))));
    this.#diagram.highlight("finding", this.#diagram.partsOf(reply.findings.map(({ element }) => element)));
  }

  /**
   * Replaces the verdict on show, when a pending command has come to its end.
   * @param {Entry} entry
   */
  conclude(entry) {
    const outcome = this.#panel.querySelector("#outcome");
    if (outcome instanceof HTMLElement && outcome.hasChildNodes()) this.#report(entry, outcome);
  }
}
