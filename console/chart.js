import { h, svg } from "./dom.js";
import { count, sum } from "./format.js";

const width = 300;
const height = 60;
const shortestSpanMs = 60_000;

/** @typedef {{time: number, value: number}} Point */

/**
 * A small chart of the last minutes, from zero to its peak.
 * @param {Point[]} points
 * @param {number} since
 * @param {number} now
 */
export function chart(points, since, now) {
  const span = Math.max(shortestSpanMs, now - since);
  const peak = Math.max(0, ...points.map(({ value }) => value));
  /** @param {number} time */
  const x = (time) => (width * (1 - (now - time) / span)).toFixed(1);
  const line = points.map(({ time, value }) => `${x(time)},${(height * (1 - value / (peak || 1))).toFixed(1)}`);
  /** @param {Point} point */
  const foot = ({ time }) => `${x(time)},${height}`;
  const area = points.length > 0 ? [foot(points[0]), ...line, foot(points[points.length - 1])] : [];
  return h(
    "figure",
    { class: "chart" },
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", "aria-hidden": "true" },
      svg("polygon", { points: area.join(" ") }),
      svg("polyline", { points: line.join(" ") }),
    ),
    h(
      "figcaption",
      {},
      h("span", {}, `last ${count(span / 60_000)} min`),
      h("span", {}, `peak ${count(peak)}`),
    ),
  );
}

/**
 * Shares of a whole, each with its name and number.
 * @param {{key: string, label: Content, value: number, tone: Tone}[]} rows
 */
export function bars(rows) {
  const whole = sum(rows.map(({ value }) => value));
  return h(
    "ul",
    { class: "bars" },
    rows.map(({ key, label, value, tone }) =>
      h(
        "li",
        { "data-key": key },
        h("span", {}, label),
        h("strong", {}, count(value)),
        h("span", { class: `bar ${tone}`, style: `--share: ${value / whole}` }),
      ),
    ),
  );
}
