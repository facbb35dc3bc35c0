// Opens and saves the workbench's files. They pass through the browser: the server reads and writes none.

/** @import { FileData, Section } from "./types.js" */
import { button, make } from "./dom.js";

/** In base 64, this fits the server's limit on a request. */
const mostMebibytes = 5;

/**
 * @param {string} label
 * @param {(file: Promise<FileData>) => void} open
 */
export function openButton(label, open) {
  const input = make("input", { type: "file", hidden: true });
  input.onchange = () => {
    const file = input.files?.[0];
    if (file) open(read(file));
    input.value = ""; // so that the same file can be opened again
  };
  return make("span", {}, input, button(label, () => input.click()));
}

/**
 * @param {File} file
 * @returns {Promise<FileData>}
 */
function read(file) {
  return new Promise((resolve, reject) => {
    if (file.size > mostMebibytes * 2 ** 20) throw new Error(`${file.name} is larger than the page's limit of ${mostMebibytes} MiB`);
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, data: String(reader.result).split(",")[1] ?? "" });
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** @param {(format: string) => void} download */
export function downloadButtons(download) {
  const formats = Object.entries({ csv: "CSV", xlsx: "xlsx", md: "Markdown" });
  return make("span", { className: "downloads" }, "Download", ...formats.map(([format, label]) => button(label, () => download(format))));
}

/** @param {FileData} file */
export function save({ name, data }) {
  const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(data), (byte) => byte.charCodeAt(0))]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Shows a report as it would be saved.
 * @param {Section[]} sections
 */
export function report(sections) {
  return sections.flatMap(({ sentence, rows }) => {
    const lines = (rows ?? []).map((row, i) => make("tr", {}, ...row.map((cell) => make(i === 0 ? "th" : "td", {}, cell))));
    return [make("p", {}, sentence), make("div", { className: "wide", hidden: !rows }, make("table", { className: "report" }, ...lines))];
  });
}
