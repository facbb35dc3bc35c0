// Talks to the server. Addresses are relative, so that the page also works under a proxy's path.

/** @import { Frame } from "./types.js" */

const station = new URLSearchParams(location.search).get("station") ?? "";

/** The server sends a frame at least twice a second, so this much silence means that the link is down. */
const longestSilence = 2500;
const retryPause = 1000;
/** A browser keeps only six connections to one server, so a tab that has long been hidden gives its own up. */
const longestHidden = 60_000;
let lastSeen = Date.now();

/**
 * @param {string} path
 * @param {Record<string, string>} query
 */
function address(path, query = {}) {
  // The origin leaves out a name and password that the page's address may hold, which fetch would refuse.
  return new URL(`api/${path}?${new URLSearchParams({ station, ...query })}`, location.origin + location.pathname);
}

/**
 * A mistake of the user's, such as a misspelt command, comes as {problem} with status 200.
 * @template Result
 * @param {Promise<Response>} request
 * @returns {Promise<Result>}
 */
async function resultOf(request) {
  const response = await request.catch(() => {
    throw new Error("Tappet did not answer");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  const { problem, result } = /** @type {{problem?: string, result: Result}} */ (await response.json());
  if (problem) throw new Error(problem);
  return result;
}

/**
 * @template Result
 * @param {string} path
 * @param {Record<string, string>} [query]
 * @returns {Promise<Result>}
 */
export function get(path, query) {
  return resultOf(fetch(address(path, query)));
}

/**
 * @template Result
 * @param {string} path
 * @param {object} body
 * @returns {Promise<Result>}
 */
export function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  return resultOf(fetch(address(path), { method: "POST", headers, body: JSON.stringify(body) }));
}

/**
 * Follows the station for as long as the page is open, and reconnects by itself.
 * @param {string} planHash the page reloads if the server has come back with another station
 * @param {(frame: Frame, first: boolean) => void} onFrame
 * @param {() => void} onLost
 */
export function follow(planHash, onFrame, onLost) {
  if (unseen()) {
    document.addEventListener("visibilitychange", () => follow(planHash, onFrame, onLost), { once: true });
    return;
  }
  const events = new EventSource(address("frames"));
  let first = true;
  let watchdog = setTimeout(lose, longestSilence);
  function lose() {
    clearTimeout(watchdog);
    events.close();
    onLost();
    setTimeout(() => follow(planHash, onFrame, onLost), retryPause);
  }
  events.onerror = lose;
  events.addEventListener("plan", (event) => {
    if (event.data === planHash) return;
    events.close();
    location.reload();
  });
  events.onmessage = (event) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lose, longestSilence);
    onFrame(JSON.parse(event.data), first);
    first = false;
    if (unseen()) lose();
  };
}

function unseen() {
  if (!document.hidden) lastSeen = Date.now();
  return Date.now() - lastSeen > longestHidden;
}
