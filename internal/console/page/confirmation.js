// The second phase of a subsidiary signal, an emergency release or a reset: the operator takes responsibility for the findings.

/** @import { Diagram } from "./diagram.js" */
/** @import { Entry, Frame, Reply } from "./types.js" */
import { find, make, messageOf } from "./dom.js";
import { badge, findingList } from "./verdict.js";

/** @type {Record<string, string | undefined>} */
const titles = { subsidiary: "Subsidiary signal for", release: "Emergency release of", reset: "Reset of" };

export class Confirmation {
  /** @type {(entry: Entry) => void} called with the step that confirmed or aborted the command */
  onEnd = () => {};

  #dialog = find("confirmation", HTMLDialogElement);
  #body = find("confirmation-body", HTMLElement);
  #confirm = find("confirm", HTMLButtonElement);
  #dismiss = find("dismiss", HTMLButtonElement);
  #diagram;
  /** @type {{reply: Reply, step: number} | undefined} */
  #waiting;

  /**
   * @param {Diagram} diagram
   * @param {(line: string) => Promise<Entry>} send
   */
  constructor(diagram, send) {
    this.#diagram = diagram;
    this.#dismiss.onclick = () => this.#dialog.close();
    this.#dialog.onkeydown = (event) => {
      if (event.key !== "Escape") return;
      event.stopPropagation();
      this.#dialog.close();
    };
    this.#dialog.onclose = () => (find("selection", HTMLElement).inert = this.#dialog.open);
    this.#confirm.onclick = async () => {
      const word = this.#waiting?.reply.word;
      if (!word) return;
      this.#waiting = undefined;
      this.#confirm.disabled = true;
      try {
        const entry = await send(`confirm ${word}`);
        this.#end(entry, entry.outputs.findLast(({ reply }) => reply)?.reply);
      } catch (error) {
        this.#close(make("p", { className: "error" }, messageOf(error)));
      }
    };
  }

  /**
   * Opens the dialog if a command of this page's is left pending.
   * @param {Entry} entry
   */
  offer(entry) {
    const reply = entry.outputs.find(({ kind }) => kind === "pending")?.reply;
    if (!reply) return;
    this.#waiting = { reply, step: entry.step };
    find("confirmation-title", HTMLElement).textContent = `${titles[reply.verb] ?? reply.verb} ${reply.subject}`;
    const advice = reply.findings.length > 0 ? "By confirming, you take responsibility for:" : "Tappet has no findings.";
    this.#body.replaceChildren(make("p", {}, advice), this.#findings(reply));
    this.#confirm.disabled = false;
    this.#dismiss.textContent = "Do not confirm";
    this.#dialog.show();
    this.#dismiss.focus();
    find("selection", HTMLElement).inert = true;
  }

  /**
   * Takes the offer back as soon as the command is no longer pending.
   * @param {Frame} frame
   */
  follow(frame) {
    if (!this.#waiting || frame.step < this.#waiting.step) return;
    const { reply: { subject }, step } = this.#waiting;
    for (const entry of frame.entries) {
      const ending = entry.outputs.find(({ reply }) => reply?.subject === subject && reply.verdict === "aborted");
      if (ending && entry.step > step) return this.#end(entry, ending.reply);
    }
    if (!frame.pending.some((reply) => reply.subject === subject)) this.#close(make("p", {}, "The command is no longer pending."));
  }

  /** Nothing may be confirmed on a picture that cannot be trusted. */
  distrust() {
    if (this.#waiting) this.#close(make("p", { className: "error" }, "The link was lost. Ask again when it is back."));
  }

  /**
   * @param {Entry} entry
   * @param {Reply | undefined} reply
   */
  #end(entry, reply) {
    if (reply?.verdict === "accepted") this.#dialog.close();
    else if (reply) this.#close(make("p", {}, badge(reply.verdict), " Nothing was confirmed."), this.#findings(reply));
    this.onEnd(entry);
  }

  /** @param {HTMLElement[]} reason */
  #close(...reason) {
    this.#waiting = undefined;
    this.#body.replaceChildren(...reason);
    this.#confirm.disabled = true;
    this.#dismiss.textContent = "Close";
    if (this.#dialog.contains(document.activeElement)) this.#dismiss.focus();
  }

  /** @param {Reply} reply */
  #findings({ findings }) {
    this.#diagram.highlight("finding", this.#diagram.partsOf(findings.map(({ element }) => element)));
    return findingList(findings, (name) => this.#diagram.reveal(this.#diagram.partsOf([name])));
  }
}
