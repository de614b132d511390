import { outcomes, recordColumns } from "./call-words.js";
import { h } from "./dom.js";
import { filterBar, periodFilters, periodQuery } from "./filters.js";
import { fullId, userInput } from "./identity.js";
import { pagedList } from "./live-view.js";
import { choice, emptyState, labelled } from "./widgets.js";

/** @param {Record<string, string>} values */
function recordQuery(values) {
  const failed = values.outcome === "failures";
  const { user, warning, outcome } = values;
  return { user: fullId(user), failed, outcome: !failed && outcome, warning, ...periodQuery(values) };
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function pastCallsPage(visit) {
  const titles = Object.fromEntries(Object.entries(outcomes).map(([name, { title }]) => [name, title]));
  const controls = [
    labelled("User", userInput({ name: "user", type: "search", placeholder: "Caller or callee" }).content),
    labelled("Outcome", choice("outcome", { "": "Any", failures: "Any failure", ...titles })),
    labelled("Warning", h("input", { name: "warning", type: "number", min: 100, max: 999, placeholder: "Any" })),
    periodFilters(),
  ];
  const filters = filterBar(visit, controls, () => list.restart());
  const list = pagedList(visit.signal, {
    path: "call-records",
    query: () => recordQuery(filters.values()),
    columns: recordColumns,
    key: ({ id }) => id,
    newestFirst: true,
    empty: () =>
      filters.isSet()
        ? emptyState("No call matches", "Give the user's whole name, or try fewer filters.")
        : emptyState("No calls yet", "Each attempt appears here when it is over, unless records.store_calls is off."),
  });
  return {
    title: "Past calls",
    subtitle: "Every attempt at a call, the newest first",
    body: h("div", { class: "card" }, filters.node, list.node),
  };
}
