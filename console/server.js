// What is known of the node. It is watched on every page, so the charts have a past when the overview is opened.

import { get } from "./api.js";
import { poll } from "./poll.js";

const historyMs = 5 * 60_000;

/** @type {Api.Overview[]} */
let samples = [];
let clockOffsetMs = 0;
let reachable = true;
const changes = new EventTarget();

export const server = () => samples[samples.length - 1];
export const serverHistory = () => samples;
export const isReachable = () => reachable;

/** By the server's clock, since the browser's may be wrong. */
export const serverNow = () => Date.now() + clockOffsetMs;

/** @param {Api.Overview} sample */
function keep(sample) {
  const time = Date.parse(sample.time);
  clockOffsetMs = time - Date.now();
  reachable = true;
  // Counters begin anew at a restart.
  samples = samples.filter((old) => old.started === sample.started && Date.parse(old.time) >= time - historyMs);
  samples.push(sample);
  changes.dispatchEvent(new Event("change"));
}

/**
 * Throws unless the server answers the first time.
 * @param {AbortSignal} signal
 */
export async function watchServer(signal) {
  keep(await get("overview"));
  poll(signal, {
    load: () => get("overview"),
    show: keep,
    fail({ status }) {
      // A server that refuses the token does answer.
      reachable = status === 401;
      changes.dispatchEvent(new Event("change"));
    },
  });
}

/**
 * Calls `show` now, and after each look at the server.
 * @param {AbortSignal} signal
 * @param {() => void} show
 */
export function followServer(signal, show) {
  changes.addEventListener("change", show, { signal });
  show();
}
