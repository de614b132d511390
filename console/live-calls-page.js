import { ask, reportSuccess, writeButton } from "./actions.js";
import { address } from "./address.js";
import { request } from "./api.js";
import { emergencyBadge, party, stateBadge } from "./call-words.js";
import { h } from "./dom.js";
import { filterBar } from "./filters.js";
import { duration } from "./format.js";
import { fullId, shortName, userInput } from "./identity.js";
import { pagedList } from "./live-view.js";
import { serverNow } from "./server.js";
import { emptyState, inline, labelled, linkButton, notice, timeOf } from "./widgets.js";

/**
 * @param {Api.Call} call
 * @param {() => void} released
 */
export function releaseButton(call, released) {
  const parties = `from ${shortName(call.caller)} to ${shortName(call.callee || call.alias || "several users")}`;
  async function release() {
    const done = await ask({
      title: "Release this call?",
      body: [
        call.emergency && notice("bad", "This is an emergency call."),
        h("p", {}, `The call ${parties} ends at once for everyone in it.`),
      ],
      verb: "Release call",
      work: () => request("DELETE", `calls/${encodeURIComponent(call.id)}`),
    });
    if (!done) return;
    reportSuccess("The call was released.");
    released();
  }
  return writeButton("Release", release, { class: "danger", "aria-label": `Release the call ${parties}` });
}

/** @param {Api.Call} call */
export const serviceOf = ({ first_to_answer, floor_control }) =>
  (first_to_answer ? "First to answer" : "Private") + (floor_control === false ? ", no floor control" : "");

/** @param {Api.Call} call */
export const ageOf = ({ started, answered }) => duration(serverNow() - Date.parse(answered ?? started));

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function liveCallsPage(visit) {
  const user = userInput({ name: "user", type: "search", placeholder: "Caller or callee" });
  const filters = filterBar(visit, labelled("User", user.content), () => list.restart());
  /** @type {Column<Api.Call>[]} */
  const columns = [
    { title: "Started", cell: ({ started }) => timeOf(started), class: "tight" },
    { title: "Caller", cell: (call) => party(call.caller, null) },
    { title: "Callee", cell: (call) => party(call.callee, call.alias) },
    { title: "State", cell: (call) => inline(stateBadge(call), emergencyBadge(call)) },
    { title: "Service", cell: serviceOf },
    { title: "Duration", cell: ageOf, class: "number" },
    {
      title: "More",
      class: "actions",
      cell: (call) =>
        inline(
          h("a", { href: address(["live", call.call_id], { user: call.caller }) }, "Details"),
          releaseButton(call, list.refresh),
        ),
    },
  ];
  const list = pagedList(visit.signal, {
    path: "calls",
    query: () => ({ user: fullId(filters.values().user) }),
    columns,
    key: ({ id }) => id,
    empty: () =>
      emptyState(
        filters.isSet() ? "That user is in no call" : "No calls right now",
        "A call appears here as soon as it rings.",
        linkButton(address(["calls"], filters.values()), "Show past calls"),
      ),
  });
  return {
    title: "Live calls",
    subtitle: "Ringing or connected on this node",
    body: h("div", { class: "card" }, filters.node, list.node),
  };
}
