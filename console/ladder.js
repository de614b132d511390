// A ladder diagram. Its rungs are a list box, and the text of the chosen one stands beside it.

import { attempt } from "./actions.js";
import { address } from "./address.js";
import { download } from "./api.js";
import { h, update } from "./dom.js";
import { counted, preciseClock } from "./format.js";
import { shortName } from "./identity.js";
import { muted, notice } from "./widgets.js";

const kinds = { sip: "SIP", floor: "Floor control", session: "Session control", decision: "Decision" };

/**
 * @param {string} path
 * @param {Query} query
 * @param {string} name
 */
export const pcapButton = (path, query, name) =>
  h("button", { onclick: () => attempt(() => download(path, query, `${name}.pcapng`)) }, "Download pcap");

/** @param {Api.Rung} rung */
const isFailure = ({ kind, label }) => (kind === "decision" ? / refused: / : /^[4-6]\d\d\b/).test(label);

/**
 * @param {Api.Rung} rung
 * @param {Api.Ladder["parties"]} lanes
 */
function routeOf({ from, to, kind }, lanes) {
  /** @param {string} party */
  const name = (party) => lanes.find(({ id }) => id === party)?.label ?? party;
  return from === to ? kinds[kind] : `${kinds[kind]} from ${name(from)} to ${name(to)}`;
}

/**
 * @param {Api.Rung} rung
 * @param {Api.Ladder["parties"]} lanes
 * @param {import("./dom.js").Attributes} attributes
 */
function drawRung(rung, lanes, attributes) {
  const [from, to] = [rung.from, rung.to].map((party) => lanes.findIndex(({ id }) => id === party));
  const shape = from === to ? "note" : `arrow ${from < to ? "right" : "left"}`;
  const style = `--first: ${Math.min(from, to)}; --span: ${Math.abs(from - to)}`;
  return h(
    "div",
    { role: "option", "data-key": rung.number, "aria-label": `${rung.label}, ${routeOf(rung, lanes)}`, ...attributes },
    h("time", {}, preciseClock(rung.time)),
    h(
      "div",
      { class: "track" },
      h("div", { class: `${shape} ${rung.kind} ${isFailure(rung) ? "bad" : ""}`, style }, h("span", {}, rung.label)),
    ),
  );
}

/**
 * Not every Call-ID is a call's.
 * @param {Api.Rung} rung
 * @param {Api.Ladder} ladder
 */
function callLink({ call_id }, { items }) {
  const isCall = items.some((rung) => rung.call_id === call_id && /^(INVITE|REFER|Connect|Floor)/.test(rung.label));
  return call_id && isCall && h("a", { href: address(["calls", call_id]) }, "Open its call");
}

/**
 * A call's ladder opens at its first failure, and a user's at the newest message.
 * @param {"call" | "user"} subject
 */
export function ladderView(subject) {
  const node = h("div", { onkeydown: moveByKey });
  /** @type {Api.Ladder} */
  let ladder;
  /** @type {Api.Rung} */
  let chosen;

  const chosenRow = () => /** @type {HTMLElement} */ (node.querySelector("[aria-selected=true]"));

  /** @param {Api.Rung} rung */
  function choose(rung) {
    chosen = rung;
    draw();
    chosenRow().focus();
  }

  /** @param {KeyboardEvent} event */
  function moveByKey(event) {
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
    const step = steps[/** @type {keyof typeof steps} */ (event.key)];
    if (!step || /** @type {Element} */ (event.target).getAttribute("role") !== "option") return;
    event.preventDefault();
    choose(ladder.items[Math.max(0, Math.min(ladder.items.indexOf(chosen) + step, ladder.items.length - 1))]);
  }

  function draw() {
    const lanes = ladder.parties.map(({ id, label }) => ({ id, label: shortName(label) }));
    const rungs = ladder.items.map((rung) =>
      drawRung(rung, lanes, {
        "aria-selected": String(rung === chosen),
        tabindex: rung === chosen ? 0 : -1,
        onclick: () => choose(rung),
      }),
    );
    const diagram = h(
      "div",
      { class: "diagram", style: `--lanes: ${lanes.length}` },
      h("div", { class: "lanes" }, lanes.map(({ label }) => h("div", {}, h("span", { title: label }, label)))),
      h("div", { role: "listbox", "aria-label": "Ladder" }, rungs),
    );
    const message = h(
      "section",
      { class: "message", "aria-label": "Message text" },
      h(
        "header",
        {},
        h("h3", {}, chosen.label),
        muted(routeOf(chosen, lanes)),
        subject === "user" && callLink(chosen, ladder),
      ),
      h("pre", { tabindex: 0, "data-key": chosen.number }, chosen.text),
    );
    const lost = `${counted(ladder.dropped, "older message")} gave way to newer ones.`;
    update(
      node,
      ladder.dropped > 0 && notice("info", "The trace is full.", lost),
      h("div", { class: "ladder", "data-key": "ladder" }, diagram, message),
    );
  }

  /**
   * @param {Api.Ladder | undefined} latest
   * @param {Content} otherwise for when there are no messages
   */
  function show(latest, otherwise) {
    if (!latest?.items.length) return update(node, otherwise);
    if (latest === ladder) return;
    const opening = !node.querySelector(".diagram");
    ladder = latest;
    const { items } = ladder;
    const first = subject === "user" ? items.at(-1) : items.find(isFailure);
    chosen = items.find(({ number }) => number === chosen?.number) ?? first ?? items[0];
    draw();
    const diagram = /** @type {Element} */ (node.querySelector(".diagram"));
    if (opening) diagram.scrollTop = chosenRow().offsetTop - diagram.clientHeight / 2;
  }

  return { node, show };
}
