// The command box, with a history on the up and down keys.

import { find, messageOf, say, shortcut } from "./dom.js";

/**
 * @param {string} example
 * @param {(line: string) => Promise<void>} send
 */
export function startCommandBox(example, send) {
  const input = find("command", HTMLInputElement);
  const error = find("command-error", HTMLElement);
  /** @type {string[]} */
  const history = [];
  let place = 0;
  input.placeholder = example;
  input.oninput = () => say(error, "");
  input.onkeydown = (event) => {
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    place = Math.min(Math.max(place + (event.key === "ArrowUp" ? -1 : 1), 0), history.length);
    input.value = history[place] ?? "";
  };
  find("command-form", HTMLFormElement).onsubmit = async (event) => {
    event.preventDefault();
    const line = input.value.trim();
    if (line === "") return;
    place = history.push(line);
    input.value = "";
    say(error, "");
    try {
      await send(line);
    } catch (failure) {
      say(error, messageOf(failure));
      input.value ||= line;
    }
  };
  shortcut(":", input, () => input.focus());
}
