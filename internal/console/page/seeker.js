// Fetches the frames of a replay, one at a time. Of the wishes that come meanwhile, steps add up, and any other replaces the rest.

/** @import { Frame } from "./types.js" */
import { get } from "./api.js";
import { find, messageOf, say } from "./dom.js";

/**
 * @typedef {object} Wish
 * @property {number} [step]
 * @property {string} [at] a moment, as --until takes it
 * @property {"next" | "previous"} [jump] from the step on show, to the nearest change
 * @property {number} [time] for the playhead, if not that of the step
 * @property {() => void} [after] called once its frame is on show
 */

export class Seeker {
  onFailure = () => {};
  /** @type {Frame | undefined} the one on show */
  frame;

  /** @type {Wish[]} */
  #wishes = [];
  #seeking = false;
  #show;

  /** @param {(frame: Frame, wish: Wish, last: boolean) => void} show */
  constructor(show) {
    this.#show = show;
  }

  get step() {
    return this.frame?.step ?? 0;
  }

  get busy() {
    return this.#seeking;
  }

  /** @param {Wish} wish */
  async seek(wish) {
    const mostQueued = 4; // so that the picture stops soon after a held key is let go
    this.#wishes = wish.jump ? [...this.#wishes, wish].slice(0, mostQueued) : [wish];
    if (this.#seeking) return;
    this.#seeking = true;
    try {
      for (let next; (next = this.#wishes.shift());) {
        const step = next.jump ? this.step : next.step;
        /** @type {Frame} */
        const frame = await get("frame", { step: String(step ?? ""), at: next.at ?? "", jump: next.jump ?? "" });
        this.frame = frame;
        this.#show(frame, next, this.#wishes.length === 0);
        next.after?.();
      }
      say(find("trouble", HTMLElement), "");
    } catch (error) {
      this.#wishes = [];
      say(find("trouble", HTMLElement), `The picture has not moved: ${messageOf(error)}.`);
      this.onFailure();
    } finally {
      this.#seeking = false;
    }
  }
}
