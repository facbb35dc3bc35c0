// The station page: ties the diagram, the panels and the source of frames together.

/** @import { Alarm, Entry, Frame, Incident, Plan, Rule, Setup } from "./types.js" */
import { Activity } from "./activity.js";
import { follow, post } from "./api.js";
import { Boards } from "./boards.js";
import { dateAndTime, zoneAt } from "./clock.js";
import { startCommandBox } from "./command.js";
import { Confirmation } from "./confirmation.js";
import { Diagram } from "./diagram.js";
import { find, make, messageOf, picture, say, shortcut } from "./dom.js";
import { startSearch } from "./search.js";
import { Selection } from "./selection.js";
import { startReplay } from "./replay.js";

export class StationPage {
  /** The step that the picture shows. */
  step = 0;

  #plan;
  #diagram;
  #activity;
  #selection;
  #confirmation;
  #boards;
  #stale = false;

  /**
   * @param {Setup} setup
   * @param {Plan} plan
   * @param {Rule[]} rules
   */
  constructor(setup, plan, rules) {
    /** @param {string} line */
    const send = (line) => this.#send(line);
    /** @param {string} name */
    const show = (name) => this.#showNamed(name);
    /** @param {Alarm} alarm */
    const acknowledge = (alarm) => send(`acknowledge ${alarm.word}`).then(
      (entry) => this.#explainUnlessAccepted(entry),
      (error) => say(find("command-error", HTMLElement), messageOf(error)));

    this.#plan = plan;
    this.#diagram = new Diagram(plan);
    this.#activity = new Activity(this.#diagram, rules);
    this.#selection = new Selection(plan, this.#diagram, { commands: setup.commands, send, explain: (entry) => this.#activity.open(entry) });
    this.#confirmation = new Confirmation(this.#diagram, send);
    this.#boards = new Boards(show, (name) => this.#showRoute(name), setup.commands ? acknowledge : undefined);
    this.#diagram.onPick = (name) => (name === null ? this.#selection.clear() : this.#selection.pick(name));
    this.#confirmation.onEnd = (entry) => this.#selection.conclude(entry);
    shortcut("Escape", find("station-page", HTMLElement), () => {
      const legend = find("legend", HTMLElement);
      if (legend.matches(":popover-open")) legend.hidePopover();
      else this.#selection.clear();
    });
    startSearch(plan, show);
    const example = plan.routes.length > 0 ? `check ${plan.routes[0].word}` : `asd ${plan.elements[0]?.word}`;
    startCommandBox(`${setup.commands ? "A line of scenario text" : "A question"}, such as: ${example}`,
      async (line) => this.#explainUnlessAccepted(await send(line)));
    for (const [group, samples] of Map.groupBy(setup.legend, (sample) => sample.group)) {
      const items = samples.map(({ meaning, markup }) => make("li", {}, picture(markup), meaning));
      find("legend", HTMLElement).append(make("section", {}, make("h2", {}, group), make("ul", {}, ...items)));
    }
    find("legend", HTMLElement).append(make("p", { className: "faint" },
      "Red is danger, amber wants attention, green is permitted, blue is a vehicle, and violet is not known."));
  }

  followLive() {
    follow(this.#plan.hash, (frame, first) => {
      if (first) this.#activity.clear();
      this.#showLink(frame.stale ?? "");
      if (frame.stale) return;
      this.#showFrame(frame);
      this.#confirmation.follow(frame);
    }, () => this.#showLink("the link to the daemon is down"));
  }

  async followTimeline() {
    find("link", HTMLElement).textContent = "Replay";
    await startReplay({
      frame: (frame, playing) => {
        this.#showFrame({ ...frame, entries: [] });
        this.#activity.replace(frame.entries, !playing);
        this.#selection.refresh();
      },
      incident: (incident) => this.#showIncident(incident),
      name: (name) => this.#showNamed(name),
      picked: () => this.#selection.element,
    });
  }

  /** @param {Incident} incident */
  #showIncident(incident) {
    this.#selection.pickIncident(incident, (name) => this.#showNamed(name));
    this.#diagram.reveal(this.#diagram.partsOf([incident.element]));
  }

  /** @param {Frame} frame */
  #showFrame(frame) {
    this.step = frame.step;
    this.#diagram.paint(frame.parts);
    this.#selection.offerActions();
    this.#boards.show(frame);
    this.#activity.add(frame.entries);
    const time = Date.parse(frame.time);
    find("clock", HTMLElement).textContent = frame.time && `${dateAndTime(time).slice(0, 19)} ${zoneAt(time).name}`;
  }

  /** @param {string} fault empty while the picture can be trusted */
  #showLink(fault) {
    this.#stale = fault !== "";
    document.body.classList.toggle("stale", this.#stale);
    say(find("link", HTMLElement), this.#stale ? "Stale" : "Live");
    say(find("stale", HTMLElement), fault && `This picture is stale: ${fault}.`);
    if (this.#stale) this.#confirmation.distrust();
  }

  /** @param {string} line */
  async #send(line) {
    if (this.#stale) throw new Error("Nothing is sent while the picture is stale.");
    /** @type {Entry} */
    const entry = await post("send", { line, step: this.step });
    this.#confirmation.offer(entry);
    return entry;
  }

  /** @param {Entry} entry */
  #explainUnlessAccepted(entry) {
    const routine = ["accepted", "pending", "consent", "withdrawn", "cleared"];
    if (entry.step === 0 || entry.outputs.some(({ kind }) => !routine.includes(kind))) this.#activity.open(entry);
    else this.#activity.addOwn(entry);
  }

  /** @param {string} name */
  #showNamed(name) {
    const element = this.#plan.elements.find((candidate) => candidate.name === name);
    if (!element) return this.#showRoute(name);
    this.#selection.pick(name);
    this.#diagram.reveal(element.parts);
  }

  /** @param {string} name */
  #showRoute(name) {
    const route = this.#plan.routes.find((candidate) => candidate.name === name);
    if (!route) return;
    this.#selection.pickRoute(route);
    this.#diagram.reveal(route.parts);
  }
}
