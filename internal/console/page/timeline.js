// Moves through a recorded log.

/** @import { Frame, Timeline } from "./types.js" */
import { get } from "./api.js";
import { find, make, messageOf, say, shortcut } from "./dom.js";

/** @typedef {"" | "next-alarm" | "previous-alarm"} Jump */

/** @param {(frame: Frame) => void} show */
export async function startTimeline(show) {
  /** @type {Timeline} */
  const { steps, alarms } = await get("timeline");
  const section = find("timeline", HTMLElement);
  const slider = find("seek", HTMLInputElement);
  const number = find("step-number", HTMLInputElement);
  let step = 0;
  /** @type {{step: number, jump: Jump} | undefined} */
  let wanted;
  let seeking = false;

  /**
   * One request is under way at a time. While the slider is dragged, only its latest place counts.
   * @param {number} target
   * @param {Jump} jump
   */
  async function seek(target, jump = "") {
    step = Math.min(Math.max(Math.round(target) || 0, 0), steps);
    wanted = { step, jump };
    if (seeking) return;
    seeking = true;
    try {
      while (wanted) {
        const query = { step: String(wanted.step), jump: wanted.jump };
        wanted = undefined;
        /** @type {Frame} */
        const frame = await get("frame", query);
        show(frame);
        if (!wanted) settle(frame.step);
      }
      say(find("trouble", HTMLElement), "");
    } catch (error) {
      say(find("trouble", HTMLElement), `${messageOf(error)}. The picture is still that of step ${number.dataset.shown}.`);
    } finally {
      seeking = false;
    }
  }

  /** @param {number} reached */
  function settle(reached) {
    step = reached;
    slider.value = number.value = number.dataset.shown = String(step);
    find("previous-alarm", HTMLElement).ariaDisabled = String(!alarms.some((alarm) => alarm.step < step));
    find("next-alarm", HTMLElement).ariaDisabled = String(!alarms.some((alarm) => alarm.step > step));
  }

  /** @type {[string, string, () => void][]} */
  const controls = [
    ["step-back", ",", () => seek(step - 1)],
    ["step-on", ".", () => seek(step + 1)],
    ["previous-alarm", "p", () => seek(step, "previous-alarm")],
    ["next-alarm", "n", () => seek(step, "next-alarm")],
  ];
  for (const [id, key, act] of controls) {
    find(id, HTMLButtonElement).onclick = act;
    shortcut(key, section, act);
  }
  slider.max = number.max = String(steps);
  slider.oninput = () => seek(slider.valueAsNumber);
  number.onchange = () => seek(number.valueAsNumber);
  find("step-count", HTMLElement).textContent = steps.toLocaleString("en");
  for (const alarm of alarms) {
    const mark = make("span", { title: `Step ${alarm.step}: ${alarm.line}`, onclick: () => seek(alarm.step) });
    mark.style.left = `${(100 * alarm.step) / steps}%`;
    find("alarm-marks", HTMLElement).append(mark);
  }
  section.hidden = false;
  await seek(1);
}
