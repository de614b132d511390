// One call, live or past, by its Call-ID: what became of it, and its ladder.

import { attempt, writeButton } from "./actions.js";
import { asProblem, getAll, getSome, request, userPath } from "./api.js";
import * as words from "./call-words.js";
import { h, update } from "./dom.js";
import { lacksProfile, shortName, userLink, withNames } from "./identity.js";
import { ladderView, pcapButton } from "./ladder.js";
import { ageOf, releaseButton, serviceOf } from "./live-calls-page.js";
import { liveView } from "./live-view.js";
import { card, emptyState, facts, inline, linkButton, notice, timeOf } from "./widgets.js";

// A record is stored a moment after its call has ended.
const looksForRecord = 4;

/**
 * @typedef {object} Findings
 * @property {Api.Call} [live]
 * @property {Api.CallRecord} [record]
 * @property {Api.Ladder} [ladder]
 * @property {Api.Trace[]} traces
 * @property {string[]} parties those who could be traced, for a call without a ladder
 */

/** @param {string} call_id */
async function ladderOf(call_id) {
  try {
    return await getAll("ladder", { call_id });
  } catch (error) {
    if (asProblem(error).status !== 404) throw error;
    return undefined;
  }
}

/** @param {Api.Call | Api.CallRecord} [call] */
async function partiesHere(call) {
  const parties = [...new Set([call?.caller ?? "", call?.callee ?? ""])].filter(Boolean);
  const missing = await Promise.all(parties.map(lacksProfile));
  return parties.filter((_, index) => !missing[index]);
}

/**
 * @param {Visit} visit
 * @returns {Promise<Findings>}
 */
async function find({ path: [call_id], query, signal }) {
  /** @type {Api.Call[]} */
  const calls = query.has("record") ? [] : (await getAll("calls", { user: query.get("user") })).items;
  const live = calls.find((call) => call.call_id === call_id);
  /** @type {Api.CallRecord[]} */
  const records = live ? [] : (await getSome(signal, "call-records", { call_id })).items;
  const named = records.find(({ id }) => id === query.get("record"));
  const record = named ?? records.find(({ role }) => !role) ?? records[0];
  /** @type {Api.Trace[]} */
  const traces = (await getAll("traces")).items;
  const ladder = traces.length > 0 ? await ladderOf(call_id) : undefined;
  return { live, record, traces, ladder, parties: ladder ? [] : await partiesHere(live ?? record) };
}

/** @param {Api.CallRecord} record */
function pastSummary(record) {
  const { tone, title } = words.outcomeOf(record.outcome);
  const { headline, cause } = words.reasonOf(record);
  return [
    notice(tone, `${title}.`, headline, cause && [": ", withNames(cause, userLink)], "."),
    facts([
      ["Caller", words.party(record.caller, record.callers_alias)],
      ["Callee", words.party(record.callee, record.called_alias)],
      ["Service", inline(record.service === "private" ? "Private" : "First to answer", words.emergencyBadge(record))],
      ["Started", timeOf(record.started)],
      ["Duration", words.lengthOf(record)],
      ["SIP answer", words.codesOf(record)],
      ["Came here", words.redirectionsOf(record)],
      ["Node", record.node],
    ]),
  ];
}

/** @param {Api.Call} call */
function liveSummary(call) {
  return facts([
    ["State", inline(words.stateBadge(call), words.emergencyBadge(call))],
    ["Caller", words.party(call.caller, null)],
    ["Callee", words.party(call.callee, call.alias)],
    ["Service", serviceOf(call)],
    ["Started", timeOf(call.started)],
    ["Duration", ageOf(call)],
  ]);
}

/**
 * @param {Findings} findings
 * @param {() => void} switchedOn
 */
function offerToTrace({ parties, traces }, switchedOn) {
  const untraced = parties.filter((id) => !traces.some((trace) => trace.active && trace.mcptt_id === id));
  const names = (untraced.length > 0 ? untraced : parties).map(shortName).join(" and ");
  const title = "No trace has this call";
  if (parties.length === 0) return emptyState(title, "Messages are kept only for users who are being traced.");
  if (untraced.length === 0) return emptyState(title, `Tracing is on for ${names}: the next call will have a ladder.`);
  async function trace() {
    await attempt(() => Promise.all(untraced.map((id) => request("PUT", userPath(id, "/trace")))));
    switchedOn();
  }
  return emptyState(
    title,
    "Messages are kept only for users who are being traced. Trace them for an hour, and have the call made again.",
    writeButton(`Trace ${names}`, trace, { class: "primary" }),
  );
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function callPage(visit) {
  const [call_id] = visit.path;
  const actions = h("div", { class: "inline" });
  const capture = h("div");
  const ladder = ladderView("call");
  const messages = card("Messages", ladder.node, capture);
  messages.hidden = true;
  let looks = 0;

  /** @param {Findings} findings */
  function draw(findings) {
    const { live, record } = findings;
    looks = live ? 0 : looks + 1;
    const explain = record && words.explainAddress(record);
    update(actions, live && releaseButton(live, summary.refresh), explain && linkButton(explain, "Explain this call"));
    update(capture, findings.ladder && pcapButton("ladder.pcap", { call_id }, `call-${call_id}`));
    messages.hidden = false;
    ladder.show(findings.ladder, offerToTrace(findings, summary.refresh));
    if (live) return liveSummary(live);
    if (record) return pastSummary(record);
    return emptyState("This call is not live, and has no record", "A record comes a moment after its call has ended.");
  }

  const summary = liveView(visit.signal, () => find(visit), draw, ({ record }) => !record && looks < looksForRecord);
  return {
    title: "Call",
    subtitle: ["Call-ID ", h("code", {}, call_id)],
    actions,
    body: [h("section", { class: "card summary", "aria-label": "Summary" }, summary.node), messages],
  };
}
