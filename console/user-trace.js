// A user's trace: switching it on and off, and its ladder.

import { ask, attempt, writeButton } from "./actions.js";
import { getAll, request, userPath } from "./api.js";
import { h, update } from "./dom.js";
import { counted, moment } from "./format.js";
import { shortName } from "./identity.js";
import { ladderView, pcapButton } from "./ladder.js";
import { liveView } from "./live-view.js";
import { badge, card, emptyState, muted } from "./widgets.js";

/**
 * @param {Visit} visit
 * @param {string} user
 */
export function userTrace({ signal }, user) {
  const path = userPath(user, "/trace");
  const controls = h("div", { class: "inline" });
  const ladder = ladderView("user");
  /** @type {{trace?: Api.Trace, messages?: Api.Ladder}} */
  let known = {};

  async function summary() {
    /** @type {Api.List<Api.Trace>} */
    const { items } = await getAll("traces");
    return items.find(({ mcptt_id }) => mcptt_id === user);
  }

  // The messages may be megabytes, so only new ones are fetched, and only when the trace has changed.
  async function load() {
    const trace = await summary();
    if (!trace) return (known = {});
    if (JSON.stringify(trace) === JSON.stringify(known.trace)) return known;
    // With another end it may be another trace, whose numbers begin anew after a restart.
    const held = (trace.until === known.trace?.until && known.messages?.items) || [];
    /** @type {Api.Ladder} */
    const news = await getAll(path, { after: held.at(-1)?.number });
    const items = [...held, ...news.items];
    // Counted again: by the count from before the fetch, messages that the server still has would go.
    const { entries } = (await summary()) ?? trace;
    known = { trace, messages: { ...news, items: items.slice(Math.max(0, items.length - entries)) } };
    return known;
  }

  async function start() {
    await attempt(() => request("PUT", path));
    view.refresh();
  }

  async function stop() {
    const body = "Its messages are discarded. Download the pcap first if you need them.";
    await ask({ title: "Switch the trace off?", body, verb: "Switch off", work: () => request("DELETE", path) });
    view.refresh();
  }

  /** @param {typeof known} state */
  function draw({ trace, messages }) {
    update(
      controls,
      trace && muted(counted(trace.entries, "message")),
      trace?.active ? badge("good", `On until ${moment(trace.until)}`) : badge("plain", trace ? "Expired" : "Off"),
      trace && pcapButton(`${path}.pcap`, {}, shortName(user)),
      trace && writeButton("Switch off", stop, { class: "danger", "data-key": "off" }),
      !trace?.active && writeButton("Trace for an hour", start, { class: "primary", "data-key": "on" }),
    );
    const what = "A trace keeps SIP and floor messages and the server's decisions, without tokens, keys or speech.";
    ladder.show(
      messages,
      trace
        ? emptyState("No messages yet", "They appear here as soon as this user logs on, calls or is called.")
        : emptyState("This user is not being traced", what),
    );
    return null;
  }

  const view = liveView(signal, load, draw);
  return card("Trace", [view.node, ladder.node], controls);
}
