// Puts the page that the address names into the shell.

import { ask } from "./actions.js";
import { currentAddress } from "./address.js";
import { aliasesPage } from "./aliases-page.js";
import { auditPage } from "./audit-page.js";
import { callPage } from "./call-page.js";
import { h, replace } from "./dom.js";
import { explainPage } from "./explain-page.js";
import { liveCallsPage } from "./live-calls-page.js";
import { overviewPage } from "./overview-page.js";
import { pastCallsPage } from "./past-calls-page.js";
import { userPage } from "./user-page.js";
import { usersPage } from "./users-page.js";
import { emptyState } from "./widgets.js";

/** @typedef {(visit: Visit) => Page} View */

/** @type {{name: import("./icons.js").IconName, title: string, page: View, itemPage?: View}[]} */
export const sections = [
  { name: "overview", title: "Overview", page: overviewPage },
  { name: "live", title: "Live calls", page: liveCallsPage, itemPage: callPage },
  { name: "calls", title: "Past calls", page: pastCallsPage, itemPage: callPage },
  { name: "users", title: "Users", page: usersPage, itemPage: userPage },
  { name: "aliases", title: "Aliases", page: aliasesPage },
  { name: "explain", title: "Explain", page: explainPage },
  { name: "audit", title: "Audit", page: auditPage },
];

/** @type {View} */
const missingPage = () => ({
  title: "No such page",
  body: emptyState("The console has no page at this address.", "Choose one from the navigation."),
});

const mayDiscard = () =>
  ask({ title: "Leave without saving?", body: "Your changes to this profile will be lost.", verb: "Leave" });

/**
 * Gives a function that tells whether the page may be left, and asks if it has edits.
 * @param {AbortSignal} signal
 * @param {HTMLElement} main
 * @param {(section: string) => void} arrived
 */
export function route(signal, main, arrived) {
  let stay = new AbortController();
  /** @type {Visit} */
  let visit;

  function show() {
    stay.abort();
    stay = new AbortController();
    const { path, query } = currentAddress();
    visit = { path: path.slice(1), query, signal: stay.signal };
    const name = path[0] || "overview";
    const section = sections.find((known) => known.name === name);
    const view = (visit.path[0] ? section?.itemPage : section?.page) ?? missingPage;
    const { title, subtitle, actions, body } = view(visit);
    document.title = `${title} · mcpttd`;
    const heading = h("div", {}, h("h1", {}, title), h("div", { class: "muted" }, subtitle));
    replace(main, h("header", {}, heading, h("div", { class: "inline" }, actions)), body);
    arrived(name);
  }

  /** @param {HashChangeEvent} event */
  async function follow({ oldURL, newURL }) {
    if (visit.hasEdits?.()) {
      history.replaceState(null, "", oldURL);
      if (!(await mayDiscard())) return;
      history.replaceState(null, "", newURL);
    }
    show();
    scrollTo(0, 0);
    main.focus({ preventScroll: true });
  }

  addEventListener("hashchange", follow, { signal });
  addEventListener("beforeunload", (event) => visit.hasEdits?.() && event.preventDefault(), { signal });
  signal.addEventListener("abort", () => stay.abort());
  show();
  return async () => !visit.hasEdits?.() || mayDiscard();
}
