import { svg } from "./dom.js";

const ring = "M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5Z";

// Strokes on a grid of 16. Each tone has a shape of its own, so that no state is told by colour alone.
const strokes = {
  good: `${ring}M5.3 8.2l1.9 1.9 3.5-3.9`,
  warn: "M8 2 14.5 13.5h-13ZM8 6.5v3m0 2v.1",
  bad: "M5.4 1.75h5.2l3.65 3.65v5.2l-3.65 3.65H5.4L1.75 10.6V5.4ZM6 6l4 4m0-4-4 4",
  info: `${ring}M8 7.5V11m0-6v.1`,
  plain: `${ring}M5.5 8h5`,
  overview: "M1.5 8.5h3l2-5.5 3 10 2-4.5h3",
  live: "M8 7.9v.2M5.2 5.2a4 4 0 0 0 0 5.6m5.6 0a4 4 0 0 0 0-5.6M3.2 3.2a6.8 6.8 0 0 0 0 9.6m9.6 0a6.8 6.8 0 0 0 0-9.6",
  calls: `${ring}M8 4.5V8l2.5 1.5`,
  users: "M8 2a3 3 0 1 0 0 6 3 3 0 0 0 0-6ZM2.5 14c.5-2.5 2.7-3.7 5.5-3.7s5 1.2 5.5 3.7",
  aliases: "M2 2h5.5l6.5 6.5L8.5 14 2 7.5ZM5.2 5.1v.2",
  explain: `${ring}M6.2 6.3a1.85 1.85 0 1 1 2.7 1.6c-.6.3-.9.7-.9 1.3m0 2v.1`,
  audit: "M3 1.75h10v12.5H3ZM5.5 5h5m-5 3h5m-5 3h3",
};

/** @typedef {keyof typeof strokes} IconName */

/** @param {IconName} name */
export const icon = (name) =>
  svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: strokes[name] }));
