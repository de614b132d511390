// The row of filters above a list.

import { showInAddress } from "./address.js";
import { h } from "./dom.js";
import { labelled } from "./widgets.js";

const typingMs = 250;

/**
 * The controls take their first values from the address, by name, and keep it up to date.
 * @param {Visit} visit
 * @param {Content} controls
 * @param {() => void} changed
 */
export function filterBar(visit, controls, changed) {
  const node = h("form", { class: "filters", role: "search" }, controls);
  for (const control of node.querySelectorAll("[name]")) {
    const input = /** @type {HTMLInputElement} */ (control);
    input.value = visit.query.get(input.name) ?? "";
  }
  /** @returns {Record<string, string>} */
  const read = () => Object.fromEntries([...new FormData(node)].map(([name, text]) => [name, String(text).trim()]));
  let applied = read();
  let timer = 0;
  node.onsubmit = node.oninput = (event) => {
    event.preventDefault();
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (visit.signal.aborted || !node.checkValidity()) return;
      applied = read();
      showInAddress(applied);
      changed();
    }, typingMs);
  };
  return { node, values: () => applied, isSet: () => Object.values(applied).some(Boolean) };
}

/** @param {string} placeholder */
export const searchFilter = (placeholder) =>
  labelled("Search", h("input", { type: "search", name: "search", placeholder, autocomplete: "off", size: 32 }));

export const periodFilters = () => [
  labelled("Since", h("input", { type: "datetime-local", name: "since" })),
  labelled("Until", h("input", { type: "datetime-local", name: "until" })),
];

/** @param {Record<string, string>} values */
export const periodQuery = ({ since, until }) => ({
  since: since && new Date(since).toJSON(),
  until: until && new Date(until).toJSON(),
});
