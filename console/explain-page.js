import { showInAddress } from "./address.js";
import { asProblem, get } from "./api.js";
import { codesOf } from "./call-words.js";
import { h, replace } from "./dom.js";
import { capitalised } from "./format.js";
import { icon } from "./icons.js";
import { aliasLink, fullId, shortName, userInput, userLink, withNames } from "./identity.js";
import { card, choice, emptyState, facts, labelled, notice, problemNotice } from "./widgets.js";

const actions = { call: "A call", transfer: "A transfer", forwarding: "A forwarding" };

/** @type {Record<string, [string, string]>} */
const roles = {
  call: ["Caller", "Callee"],
  transfer: ["Transferred by", "Target"],
  forwarding: ["Forwarded by", "Target"],
};

/** @type {Record<string, [Tone, string]>} */
const verdicts = { allowed: ["good", "Allowed."], redirected: ["info", "Redirected."], refused: ["bad", "Refused."] };

/**
 * @param {Api.Explanation} answer
 * @param {string | false} alias the target, if it is one
 */
function drawAnswer(answer, alias) {
  /** @param {string} sentence */
  const linked = (sentence) => withNames(sentence, (id) => (id === alias ? aliasLink(id) : userLink(id)));
  const [tone, verdict] = answer.allowed ? verdicts.allowed : verdicts[answer.ends_at ? "redirected" : "refused"];
  const steps = answer.steps.map(({ ok, text }) =>
    h(
      "li",
      { class: ok ? "good" : "bad" },
      icon(ok ? "good" : "bad"),
      h("span", { class: "unseen" }, ok ? "Passed: " : "Failed: "),
      h("span", {}, linked(text)),
    ),
  );
  // The verdict already says so.
  const [opening, ...rest] = linked(answer.summary.replace(/^It would be refused: /, ""));
  const summary = notice(tone, verdict, capitalised(String(opening)), rest);
  const details = facts([
    ["Rings in the end", answer.ends_at ? userLink(answer.ends_at) : "Nobody"],
    ["Decided by", answer.element && h("code", {}, answer.element)],
    ["SIP answer", !answer.allowed && codesOf(answer)],
    ["Warning text", answer.warning && answer.reason?.split(": ")[0]],
  ]);
  return [
    h("section", { class: "card summary", "aria-label": "Answer" }, summary, details),
    steps.length > 0 && card("Steps", h("ol", { class: "steps" }, steps)),
  ];
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function explainPage({ query }) {
  /** @param {string} name */
  const user = (name) => userInput({ name, required: name !== "party", value: shortName(query.get(name) ?? "") });
  const [from, party, to] = ["from", "party", "to"].map(user);
  party.input.placeholder = "Optional";
  const action = choice("action", actions, query.get("action"));
  const alias = h("input", { type: "checkbox", checked: query.get("alias") === "true" });
  const [fromLabel, toLabel] = [h("span"), h("span")];
  const partyField = labelled("Whose call", party.content);
  const form = h(
    "form",
    { class: "card filters" },
    labelled("What", action),
    h("label", { class: "field" }, fromLabel, from.content),
    partyField,
    h("label", { class: "field" }, toLabel, to.content),
    h("label", { class: "check" }, alias, "To a functional alias"),
    h("button", { class: "primary" }, "Explain"),
  );
  const advice = "The server runs its real checks on the profiles as they are now. Nobody is called.";
  const result = h("div", { class: "stack" }, h("div", { class: "card" }, emptyState("Name the users", advice)));
  let latest = 0;

  function fitToAction() {
    [fromLabel.textContent, toLabel.textContent] = roles[action.value];
    partyField.hidden = party.input.disabled = action.value === "call";
  }

  async function explain() {
    const question = {
      action: action.value,
      from: fullId(from.input.value),
      party: !party.input.disabled && fullId(party.input.value),
      to: fullId(to.input.value),
      alias: alias.checked,
    };
    showInAddress(question);
    const turn = ++latest;
    const answer = await get("explain", question).then(
      (found) => drawAnswer(found, question.alias && question.to),
      (error) => problemNotice("That could not be explained.", asProblem(error)),
    );
    if (turn === latest) replace(result, answer);
  }

  action.onchange = fitToAction;
  form.onsubmit = (event) => {
    event.preventDefault();
    explain();
  };
  fitToAction();
  if (form.checkValidity()) explain();
  return { title: "Explain", subtitle: "Would it be allowed now, and what decides?", body: [form, result] };
}
