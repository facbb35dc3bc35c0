// Times as a replay writes them. They are milliseconds, and are shown in UTC, as logs print them.

export const second = 1000;
export const minute = 60 * second;
export const hour = 60 * minute;
export const day = 24 * hour;

/** @param {number} time */
export function iso(time) {
  return new Date(time).toISOString();
}

/** @param {number} time */
export function dateAndTime(time) {
  return iso(time).slice(0, 23).replace("T", " ");
}

/** @param {number} time */
export function dayOf(time) {
  return new Date(time).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
}

/**
 * Puts a bare time of day on the day of another time. Anything else is for the server to read.
 * @param {string} text
 * @param {number} near
 */
export function completed(text, near) {
  return /^\d\d?:\d\d/.test(text) ? `${iso(near).slice(0, 10)} ${text.replace(/^\d:/, "0$&")}` : text;
}
