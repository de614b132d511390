// The forwarding rule. It takes four members to work, so a sentence says what they come to together.

import { h, update } from "./dom.js";
import { choiceField, idField, numberField, permissionField } from "./fields.js";
import { lacksProfile, shortName } from "./identity.js";
import { server } from "./server.js";
import { card, notice } from "./widgets.js";

const conditions = { "": "Never", immediate: "At once", "no-answer": "When unanswered" };
const typingPauseMs = 300;

export function forwardingEditor() {
  const condition = choiceField("forwarding.condition", "Forward calls", conditions);
  const target = idField("forwarding.target", "Forward to");
  const timeout = numberField("forwarding.no_answer_timeout", "After seconds", { step: "any" });
  const toAlias = permissionField("forward-to-functional-alias", "The target is a functional alias");
  const allowed = permissionField("allow-call-forwarding", "Forwarding is allowed");
  const on = permissionField("call-forwarding-on", "Forwarding is switched on");
  const effect = h("div");
  /** @type {{user: string, missing?: boolean}} the target, if it should have a profile here */
  let lookup = { user: "" };
  let timer = 0;

  function lookUpTarget() {
    const id = String(target.read());
    const user = condition.read() && !toAlias.read() && id.endsWith(`@${server().domain}`) ? id : "";
    if (user === lookup.user) return;
    lookup = { user };
    clearTimeout(timer);
    if (!user) return;
    const asked = lookup;
    timer = setTimeout(async () => {
      asked.missing = await lacksProfile(user);
      update(effect, sentence());
    }, typingPauseMs);
  }

  function sentence() {
    if (!condition.read()) return notice("plain", "Calls are not forwarded.");
    const obstacles = [
      !target.read() && "has no target",
      !allowed.read() && "is not allowed",
      !on.read() && "is not switched on",
    ].filter(Boolean);
    if (obstacles.length > 0) return notice("warn", "This rule has no effect.", `It ${obstacles.join(" and ")}.`);
    const to = `${toAlias.read() ? "the alias " : ""}${shortName(String(target.read()))}`;
    if (lookup.missing) return notice("warn", `There is no user ${to} here.`, "Forwarded calls will fail.");
    const when = condition.read() === "immediate" ? "at once" : `after ${timeout.read() ?? "?"} seconds unanswered`;
    return notice("info", `Calls go to ${to} ${when}.`);
  }

  const rule = h("div", { class: "row" }, condition.node, target.node, timeout.node);
  const switches = h("div", {}, allowed.node, on.node, toAlias.node);
  return {
    node: card("Forwarding", h("div", { class: "body stack" }, rule, switches, effect)),
    fields: [condition, target, timeout, allowed, on, toAlias],
    refresh() {
      timeout.node.hidden = condition.read() !== "no-answer";
      lookUpTarget();
      update(effect, sentence());
    },
  };
}
