import { address } from "./address.js";
import { get } from "./api.js";
import { failures, outcomeOf, recordColumns } from "./call-words.js";
import { bars } from "./chart.js";
import { h, update } from "./dom.js";
import { capitalised, count, duration, sum } from "./format.js";
import { liveView } from "./live-view.js";
import { rateTiles } from "./rates.js";
import { followServer, isReachable, server } from "./server.js";
import { badge, card, emptyState, facts, inline, muted, table } from "./widgets.js";

const mostCauses = 6;

/** @param {Api.Overview} node */
function outcomes({ calls }) {
  const rows = Object.entries(calls).filter(([, value]) => value > 0);
  if (rows.length === 0) return emptyState("No calls yet", "Each is counted when it is over.");
  return bars(
    rows
      .sort((a, b) => b[1] - a[1])
      .map(([outcome, value]) => {
        const { title, tone } = outcomeOf(outcome);
        return { key: outcome, label: h("a", { href: address(["calls"], { outcome }) }, title), value, tone };
      }),
  );
}

/** @param {Api.Overview} node */
function causes({ refusals, calls }) {
  // Warning 175 tells of a forwarding, which is no failure.
  const warned = refusals.filter(({ warning, count }) => warning !== 175 && count > 0);
  const rows = warned.map(({ warning, text, count }) => ({
    key: String(warning),
    label: [h("code", {}, warning), " ", h("a", { href: address(["calls"], { warning }) }, capitalised(text))],
    value: count,
  }));
  const others = sum(failures.map((outcome) => calls[outcome] ?? 0)) - sum(rows.map(({ value }) => value));
  if (others > 0) {
    const link = h("a", { href: address(["calls"], { outcome: "failures" }) }, "Without a numbered warning");
    rows.push({ key: "others", label: [link], value: others });
  }
  if (rows.length === 0) return emptyState("No failures", "Calls that fail are counted here by their cause.");
  rows.sort((a, b) => b.value - a.value);
  const rest = sum(rows.splice(mostCauses).map(({ value }) => value));
  if (rest > 0) {
    const link = h("a", { href: address(["calls"], { outcome: "failures" }) }, "Other");
    rows.push({ key: "rest", label: [link], value: rest });
  }
  return bars(rows.map((row) => ({ ...row, tone: "bad" })));
}

/** @param {boolean} up */
const upOrDown = (up) => (up ? badge("good", "Up") : badge("bad", "Down"));

/** @param {Api.Overview} node */
function health(node) {
  const uptime = muted(`for ${duration(Date.parse(node.time) - Date.parse(node.started))}`);
  const state = node.draining ? badge("warn", "Draining") : inline(uptime, badge("good", "Up"));
  const waiting = node.store_queue > 0 && muted(`${count(node.store_queue)} waiting`);
  /** @type {(name: string, up: boolean) => [string, Content]} */
  const neighbour = (name, up) => [name, upOrDown(up)];
  return facts([
    ["This node", isReachable() ? state : badge("bad", "No answer")],
    ["Database", inline(waiting, upOrDown(node.store_up))],
    ...node.nodes.filter(({ own }) => !own).map(({ name, up }) => neighbour(`Node ${name}`, up)),
    ...node.next_hops.map(({ hop, up }) => neighbour(`Next hop ${hop}`, up)),
    ["Users", count(node.users)],
    ["Devices logged on", count(node.bindings)],
    ["Aliases held", count(node.activations)],
    ["Pre-established sessions", count(node.sessions)],
    ["Packets dropped", count(node.dropped_packets)],
  ]);
}

/** @param {Api.List<Api.CallRecord>} records */
function latestFailures({ items }) {
  if (items.length === 0) return emptyState("No failed calls", "The latest will be listed here, with their reasons.");
  return table(recordColumns, items, ({ id }) => id);
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function overviewPage({ signal }) {
  const tiles = h("div", { class: "tiles" });
  const cards = h("div", { class: "columns overview" });
  followServer(signal, () => {
    update(tiles, rateTiles());
    update(
      cards,
      card("Failures by cause", causes(server()), muted("since start")),
      card("Outcomes", outcomes(server()), muted("since start")),
      card("Health", health(server())),
    );
  });
  const latest = liveView(signal, () => get("call-records", { failed: true, limit: 5 }), latestFailures);
  const all = h("a", { href: address(["calls"], { outcome: "failures" }) }, "All failures");
  const { domain, mode, version } = server();
  return {
    title: "Overview",
    subtitle: `${domain} · ${mode === "ims" ? "behind an IMS core" : "standalone"} · version ${version}`,
    body: [tiles, cards, card("Latest failures", latest.node, all)],
  };
}
