// Times as the page writes them. They are milliseconds, and are shown in UTC unless a recorder's map names its zone.

/** @import { Zone } from "./types.js" */

export const second = 1000;
export const minute = 60 * second;
export const hour = 60 * minute;
export const day = 24 * hour;

/** @type {Zone[]} */
let zones = [{ from: 0, offset: 0, name: "UTC" }];

/** @param {Zone[]} list in the order of time, one for each change of the clocks */
export function useZones(list) {
  zones = list;
}

/** @param {number} time */
export function zoneAt(time) {
  return zones.findLast(({ from }) => from <= time) ?? zones[0];
}

/**
 * Such as 2026-03-01 14:03:20.000, on the local clock.
 * @param {number} time
 */
export function dateAndTime(time) {
  return new Date(time + zoneAt(time).offset).toISOString().slice(0, 23).replace("T", " ");
}

/** @param {number | string} time a string is as the server writes it, and may be empty */
export function timeOfDay(time) {
  return time === "" ? "" : dateAndTime(new Date(time).getTime()).slice(11, 19);
}

/** @param {number} time */
export function dayOf(time) {
  return new Date(time + zoneAt(time).offset).toLocaleDateString("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
}

/**
 * The moment for the server, up to the end of a millisecond.
 * @param {number} time
 */
export function momentOf(time) {
  return new Date(time).toISOString().replace("Z", "999999Z");
}

/**
 * Reads a local date and time, or a time of day on the day of another time. Anything else is left for the server to read.
 * @param {string} text
 * @param {number} near
 */
export function typedMoment(text, near) {
  const [, date = dateAndTime(near).slice(0, 10), clock] = /^(?:(\d{4}-\d\d-\d\d)[ T])?(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)$/.exec(text) ?? [];
  const local = Date.parse(`${date}T${clock?.replace(/^\d:/, "0$&")}Z`);
  return Number.isNaN(local) ? text : momentOf(local - zoneAt(local - zoneAt(local).offset).offset);
}
