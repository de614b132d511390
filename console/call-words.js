// How calls are told, wherever they are shown.

import { address } from "./address.js";
import { h } from "./dom.js";
import { capitalised, duration } from "./format.js";
import { aliasLink, shortName, userLink, withNames } from "./identity.js";
import { badge, inline, muted, timeOf } from "./widgets.js";

/** @type {Record<string, {title: string, tone: Tone, otherwise?: string}>} */
export const outcomes = {
  answered: { title: "Answered", tone: "good" },
  redirected: { title: "Redirected", tone: "info", otherwise: "The caller was sent on, and calls anew" },
  cancelled: { title: "Cancelled", tone: "plain", otherwise: "The caller hung up before an answer" },
  busy: { title: "Busy", tone: "warn", otherwise: "The callee was busy" },
  declined: { title: "Declined", tone: "warn", otherwise: "The callee declined" },
  unavailable: { title: "Unavailable", tone: "warn", otherwise: "The callee could not be reached, or did not answer" },
  refused: { title: "Refused", tone: "bad" },
  failed: { title: "Failed", tone: "bad" },
};

export const failures = ["busy", "declined", "unavailable", "refused", "failed"];

/** @type {Record<string, string>} */
const endings = {
  caller: "The caller hung up",
  callee: "The callee hung up",
  caller_lost: "Contact with the caller was lost",
  callee_lost: "Contact with the callee was lost",
  hang_time: "Nobody had spoken for the hang time",
  max_duration: "It reached the longest duration allowed",
  bad_answer: "The answer's media could not be used",
  administrator: "An administrator released it",
  shutdown: "The server was stopped",
};

/** @type {Record<string, string>} */
const redirections = {
  transfer: "transferred",
  immediate: "forwarded at once",
  "no-answer": "forwarded unanswered",
  manual: "forwarded by hand",
  forwarding: "forwarded",
};

/** @param {string} outcome */
export const outcomeOf = (outcome) => outcomes[outcome] ?? { title: outcome, tone: "plain" };

/**
 * A name or an element at the start keeps its case.
 * @param {string} text
 */
const sentence = (text) => withNames(/^[a-z]+ /.test(text) ? capitalised(text) : text).join("");

/**
 * A refusal's reason is the warning's text, a colon, and what caused it.
 * @param {Api.CallRecord} record
 */
export function reasonOf({ reason, outcome, status, warning }) {
  const { otherwise } = outcomeOf(outcome);
  if (!reason) return { headline: otherwise ?? `The answer was ${status}`, cause: "" };
  if (Object.hasOwn(endings, reason)) return { headline: endings[reason], cause: "" };
  const [text, ...rest] = reason.replace("has no binding", "is not logged on").split(": ");
  const cause = rest.join(": ");
  // Without a warning the text is only SIP's phrase, such as "Not Found".
  if (!warning && cause) return otherwise ? { headline: otherwise, cause } : { headline: sentence(cause), cause: "" };
  return { headline: sentence(text), cause };
}

/** @param {{status?: number, warning?: number | null}} answer */
export const codesOf = ({ status, warning }) => (warning ? `${status}, warning ${warning}` : String(status));

/** @param {Api.CallRecord} record */
export function redirectionsOf(record) {
  const steps = record.redirections.split(" ").filter(Boolean).map((step) => {
    const [how, ...who] = step.split("=");
    return (redirections[how] ?? how) + (who.length > 0 ? ` by ${shortName(who.join("="))}` : "");
  });
  return capitalised(steps.join(", then "));
}

/**
 * @param {string | null} user
 * @param {string | null} alias
 */
export const party = (user, alias) =>
  user || alias ? inline(user && userLink(user), alias && aliasLink(alias)) : muted("unknown");

/** @param {Api.CallRecord} record */
export const lengthOf = ({ answered, ended }) => answered && duration(Date.parse(ended) - Date.parse(answered));

/** @param {Api.CallRecord} record */
export function explainAddress({ caller, callee, called_alias }) {
  const to = called_alias || callee;
  return caller && to && address(["explain"], { from: caller, to, alias: Boolean(called_alias) });
}

/** @param {Api.Call} call */
export const stateBadge = ({ state }) =>
  state === "connected" ? badge("good", "Connected") : badge("info", "Ringing");

/** @param {{emergency: boolean}} call */
export const emergencyBadge = ({ emergency }) => emergency && h("span", { class: "badge emergency" }, "Emergency");

/** @param {Api.CallRecord} record */
function whatHappened(record) {
  const { headline, cause } = reasonOf(record);
  const details = [
    withNames(cause).join(""),
    record.answered ? `after ${lengthOf(record)}` : codesOf(record),
    redirectionsOf(record),
    record.role && `${record.role} side, on ${record.node}`,
  ];
  const text = details.filter(Boolean).join(" · ");
  return [headline, cause ? h("div", { class: "muted" }, text) : muted(` · ${text}`)];
}

/** @param {Api.CallRecord} record */
function recordLinks(record) {
  const explain = failures.includes(record.outcome) && explainAddress(record);
  return inline(
    explain && h("a", { href: explain }, "Explain"),
    record.call_id && h("a", { href: address(["calls", record.call_id], { record: record.id }) }, "Details"),
  );
}

/** @param {Api.CallRecord} record */
function outcomeBadges(record) {
  const { tone, title } = outcomeOf(record.outcome);
  return inline(badge(tone, title), emergencyBadge(record));
}

/** @type {Column<Api.CallRecord>[]} */
export const recordColumns = [
  { title: "Ended", cell: ({ ended }) => timeOf(ended), class: "tight" },
  { title: "Caller", cell: (record) => party(record.caller, record.callers_alias) },
  { title: "Callee", cell: (record) => party(record.callee, record.called_alias) },
  { title: "Outcome", cell: outcomeBadges },
  { title: "What happened", cell: whatHappened, class: "prose" },
  { title: "More", cell: recordLinks, class: "actions" },
];
