import { h } from "./dom.js";
import { filterBar, periodFilters, periodQuery } from "./filters.js";
import { capitalised } from "./format.js";
import { fullId, userInput, userLink } from "./identity.js";
import { pagedList } from "./live-view.js";
import { emptyState, labelled, timeOf } from "./widgets.js";

const longestDetail = 110;

/** @param {Api.AuditRecord} record */
function detailOf({ detail }) {
  // What a patch changed says more than the checksum before it.
  const gist = detail.replace(/^.*? patch=/, "");
  if (gist === detail && gist.length <= longestDetail) return gist && h("code", {}, gist);
  const start = gist.length > longestDetail ? `${gist.slice(0, longestDetail)}…` : gist;
  return h("details", {}, h("summary", {}, h("code", {}, start)), h("code", { class: "muted" }, detail));
}

/** @type {Column<Api.AuditRecord>[]} */
const columns = [
  { title: "Time", cell: ({ time }) => timeOf(time), class: "tight" },
  { title: "Action", cell: ({ action }) => capitalised(action.replaceAll("_", " ")) },
  { title: "Subject", cell: ({ subject }) => (subject && /^(sip|tel):/.test(subject) ? userLink(subject) : subject) },
  { title: "Detail", cell: detailOf, class: "prose" },
  { title: "From", cell: ({ source }) => source, class: "tight" },
  { title: "Node", cell: ({ node }) => node, class: "tight" },
];

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function auditPage(visit) {
  const controls = [
    labelled("User", userInput({ name: "subject", type: "search", placeholder: "Anyone" }).content),
    labelled("Action", h("input", { name: "action", type: "search", placeholder: "As in: profile stored" })),
    periodFilters(),
  ];
  const filters = filterBar(visit, controls, () => list.restart());
  const list = pagedList(visit.signal, {
    path: "audit-records",
    query() {
      const values = filters.values();
      const action = values.action.toLowerCase().replaceAll(" ", "_");
      return { subject: fullId(values.subject), action, ...periodQuery(values) };
    },
    columns,
    key: ({ id }) => id,
    newestFirst: true,
    empty: () =>
      filters.isSet()
        ? emptyState("No change matches", "Give the whole name of the user or the action, or try fewer filters.")
        : emptyState("Nothing has been changed yet", "Changes made here, by mcpttctl or through the API are listed."),
  });
  return {
    title: "Audit",
    subtitle: "Every administrative change, the newest first",
    body: h("div", { class: "card" }, filters.node, list.node),
  };
}
