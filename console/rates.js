// The overview's tiles: what the node is doing now, from the differences between its counters.

import { failures } from "./call-words.js";
import { chart } from "./chart.js";
import { h } from "./dom.js";
import { count, sum } from "./format.js";
import { serverHistory } from "./server.js";

// Rates are means over this long, so that a single call is no spike.
const meanMs = 10_000;

/** @typedef {(now: Api.Overview, before: Api.Overview, seconds: number) => number | null} Measure */

/**
 * @param {number} period in seconds
 * @param {(sample: Api.Overview) => number} counter
 * @returns {Measure}
 */
const per = (period, counter) => (now, before, seconds) =>
  seconds >= 1 ? ((counter(now) - counter(before)) * period) / seconds : null;

/** @type {Measure} */
const setUpMs = ({ setup }, { setup: before }) =>
  setup.count > before.count ? (1000 * (setup.seconds - before.seconds)) / (setup.count - before.count) : null;

/** @type {{title: string, unit: string, measure: Measure, tone?: Tone}[]} */
const tiles = [
  { title: "Live calls", unit: "now", measure: (now) => now.live_calls },
  { title: "Calls", unit: "/ min", measure: per(60, ({ calls }) => sum(Object.values(calls))) },
  {
    title: "Failures",
    unit: "/ min",
    measure: per(60, ({ calls }) => sum(failures.map((outcome) => calls[outcome] ?? 0))),
    tone: "bad",
  },
  { title: "Set-up time", unit: "ms", measure: setUpMs },
  { title: "Floor grants", unit: "/ min", measure: per(60, (now) => now.floor_grants) },
  { title: "Speech", unit: "packets / s", measure: per(1, (now) => now.relayed_packets) },
];

/** @param {Measure} measure */
function series(measure) {
  const samples = serverHistory();
  const times = samples.map(({ time }) => Date.parse(time));
  return samples.map((sample, index) => {
    const time = times[index];
    const first = Math.max(0, Math.min(index - 1, times.findIndex((earlier) => earlier >= time - meanMs)));
    return { time, value: measure(sample, samples[first], (time - times[first]) / 1000) };
  });
}

export function rateTiles() {
  return tiles.map(({ title, unit, measure, tone = "info" }) => {
    const points = series(measure);
    const { time: latest, value: now } = points[points.length - 1];
    const known = points.flatMap(({ time, value }) => (value === null ? [] : [{ time, value }]));
    return h(
      "section",
      { class: `card tile ${tone}`, "aria-label": title },
      h("h2", {}, title),
      h("p", {}, h("strong", {}, now === null ? "–" : count(now)), ` ${unit}`),
      chart(known, points[0].time, latest),
    );
  });
}
