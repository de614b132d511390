import { ask, reportSuccess, writeButton } from "./actions.js";
import { request } from "./api.js";
import { h } from "./dom.js";
import { filterBar, searchFilter } from "./filters.js";
import { shortName, userLink } from "./identity.js";
import { pagedList } from "./live-view.js";
import { badge, emptyState, muted, timeOf } from "./widgets.js";

/**
 * @param {string} alias
 * @param {Api.Alias["holders"][number]} holder
 * @param {() => void} removed
 */
function holderLine(alias, { mcptt_id, client_id, since }, removed) {
  const what = `${shortName(alias)} from ${shortName(mcptt_id)}`;
  async function remove() {
    const done = await ask({
      title: `Take ${what}?`,
      body: "Calls to the alias will no longer reach this user, who may activate it again.",
      verb: "Take alias",
      work: () => request("DELETE", `aliases/${encodeURIComponent(alias)}/holders`, { query: { user: mcptt_id } }),
    });
    if (!done) return;
    reportSuccess(`Took ${what}.`);
    removed();
  }
  return h(
    "li",
    { "data-key": `${mcptt_id} ${client_id}` },
    userLink(mcptt_id),
    muted("since ", timeOf(since)),
    writeButton("Take away", remove, { class: "danger", "aria-label": `Take away ${what}` }),
  );
}

/** @param {Api.Alias} alias */
function occupancy({ holder_count, max_holders }) {
  if (holder_count === 0) return badge("plain", "Vacant");
  return badge("good", `Held by ${holder_count}${max_holders ? ` of ${max_holders}` : ""}`);
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function aliasesPage(visit) {
  const filters = filterBar(visit, searchFilter("Part of an alias"), () => list.restart());
  /** @type {Column<Api.Alias>[]} */
  const columns = [
    { title: "Alias", cell: ({ alias }) => [h("strong", {}, shortName(alias)), h("div", { class: "muted" }, alias)] },
    { title: "State", cell: occupancy },
    {
      title: "Holders",
      cell: ({ alias, holders }) =>
        holders.length === 0
          ? muted("Calls to it reach nobody")
          : h("ul", { class: "holders" }, holders.map((holder) => holderLine(alias, holder, list.refresh))),
    },
  ];
  const list = pagedList(visit.signal, {
    path: "aliases",
    query: filters.values,
    columns,
    key: ({ alias }) => alias,
    empty: () =>
      filters.isSet()
        ? emptyState("No alias matches", "Try a shorter part of its name.")
        : emptyState("No functional aliases", "The service configuration defines them. mcpttctl import loads one."),
  });
  return {
    title: "Aliases",
    subtitle: "Functional aliases, and who holds them now",
    body: h("div", { class: "card" }, filters.node, list.node),
  };
}
