// Builds the page from nodes and strings. A string is always text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  for (const child of children) element.append(child);
  return element;
}

/**
 * @template {HTMLElement} Type
 * @param {string} id
 * @param {new () => Type} type
 * @returns {Type}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/**
 * @param {string} label
 * @param {() => void} onclick
 */
export function button(label, onclick, className = "") {
  return make("button", { type: "button", className, onclick }, label);
}

/**
 * Reads an SVG picture that the server drew.
 * @param {string} markup
 */
export function picture(markup) {
  const root = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
  if (!(root instanceof SVGSVGElement)) throw new Error("the diagram is not SVG");
  return document.adoptNode(root);
}

/**
 * Shows a message in an element, or hides the element if there is none.
 * @param {HTMLElement} element
 * @param {string} message
 */
export function say(element, message) {
  if (element.textContent !== message) element.textContent = message;
  element.hidden = message === "";
}

/**
 * Calls back for a key that is pressed outside any field for typing.
 * @param {string} key
 * @param {HTMLElement} scope must be visible
 * @param {() => void} act
 */
export function shortcut(key, scope, act) {
  document.addEventListener("keydown", (event) => {
    const typing = event.target instanceof Element && event.target.matches("input:not([type=range]), textarea, select");
    if (event.key !== key || typing || event.ctrlKey || event.metaKey || event.altKey || !scope.checkVisibility()) return;
    event.preventDefault();
    act();
  });
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
