// Finds an element, section or route by a part of its name.

/** @import { Plan } from "./types.js" */
import { find, make, shortcut } from "./dom.js";

const mostSuggestions = 50;

/**
 * @param {Plan} plan
 * @param {(name: string) => void} show
 */
export function startSearch(plan, show) {
  const input = find("search", HTMLInputElement);
  const result = find("search-result", HTMLElement);
  const names = [...new Set([...plan.elements, ...plan.routes].map(({ name }) => name))];
  input.oninput = () => {
    result.textContent = "";
    const options = matches(names, input.value).slice(0, mostSuggestions).map((value) => make("option", { value }));
    find("names", HTMLElement).replaceChildren(...options);
  };
  find("search-form", HTMLFormElement).onsubmit = (event) => {
    event.preventDefault();
    const [best] = matches(names, input.value);
    if (best === undefined) {
      result.textContent = input.value.trim() && `Nothing is named like “${input.value}”.`;
      return;
    }
    input.value = "";
    show(best);
    find("canvas", HTMLElement).focus();
  };
  shortcut("/", input, () => input.focus());
}

/**
 * The names that hold a text in any case, the closest first.
 * @param {string[]} names
 * @param {string} text
 */
function matches(names, text) {
  const wanted = text.trim().toLowerCase();
  if (wanted === "") return [];
  /** @param {string} name */
  const distance = (name) => (name === text.trim() ? -1 : name.toLowerCase().indexOf(wanted) * 1000 + name.length);
  return names.filter((name) => name.toLowerCase().includes(wanted)).sort((a, b) => distance(a) - distance(b));
}
