// A ladder diagram. Its rungs are a list box, and the text of the chosen one stands beside it.

import { attempt } from "./actions.js";
import { address } from "./address.js";
import { download } from "./api.js";
import { h, replace, update } from "./dom.js";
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
 * Numbers begin anew at a restart.
 * @param {Api.Rung} rung
 */
const keyOf = ({ number, time }) => `${number} ${time}`;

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
    { role: "option", "aria-label": `${rung.label}, ${routeOf(rung, lanes)}`, ...attributes },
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
 * A call's ladder opens at its first failure, and a user's at the newest message. There may be thousands of rungs, so
 * each is drawn once, and again only if the lanes change.
 * @param {"call" | "user"} subject
 */
export function ladderView(subject) {
  const node = h("div", { onkeydown: moveByKey });
  const fullness = h("div");
  const heads = h("div", { class: "lanes" });
  const list = h("div", { role: "listbox", "aria-label": "Ladder" });
  const diagram = h("div", { class: "diagram" }, heads, list);
  const message = h("section", { class: "message", "aria-label": "Message text" });
  const frame = h("div", { "data-key": "ladder" }, fullness, h("div", { class: "ladder" }, diagram, message));
  /** @type {Map<string, HTMLElement>} */
  const rows = new Map();
  /** @type {Api.Ladder["parties"]} */
  let lanes = [];
  /** @type {Api.Ladder} */
  let ladder;
  /** @type {Api.Rung} */
  let chosen;

  const chosenRow = () => rows.get(keyOf(chosen));
  const chosenIndex = () => (chosen ? ladder.items.findIndex((rung) => keyOf(rung) === keyOf(chosen)) : -1);

  /** @param {boolean} selected */
  function markChosen(selected) {
    chosenRow()?.setAttribute("aria-selected", String(selected));
    chosenRow()?.setAttribute("tabindex", selected ? "0" : "-1");
  }

  /** @param {Api.Rung} rung */
  function select(rung) {
    if (chosen) markChosen(false);
    chosen = rung;
    markChosen(true);
    const link = subject === "user" && callLink(rung, ladder);
    update(
      message,
      h("header", {}, h("h3", {}, rung.label), muted(routeOf(rung, lanes)), link),
      h("pre", { tabindex: 0, "data-key": rung.number }, rung.text),
    );
  }

  /** @param {Api.Rung} rung */
  function choose(rung) {
    select(rung);
    chosenRow()?.focus();
  }

  /** @param {KeyboardEvent} event */
  function moveByKey(event) {
    const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
    const step = steps[/** @type {keyof typeof steps} */ (event.key)];
    if (!step || /** @type {Element} */ (event.target).getAttribute("role") !== "option") return;
    event.preventDefault();
    choose(ladder.items[Math.max(0, Math.min(chosenIndex() + step, ladder.items.length - 1))]);
  }

  function drawLanes() {
    const latest = ladder.parties.map(({ id, label }) => ({ id, label: shortName(label) }));
    if (JSON.stringify(latest) === JSON.stringify(lanes)) return;
    lanes = latest;
    diagram.style.setProperty("--lanes", String(lanes.length));
    replace(heads, lanes.map(({ label }) => h("div", {}, h("span", { title: label }, label))));
    replace(list);
    rows.clear();
  }

  function drawRungs() {
    const wanted = new Set(ladder.items.map(keyOf));
    for (const [key, row] of rows) {
      if (wanted.has(key)) continue;
      row.remove();
      rows.delete(key);
    }
    let place = list.firstChild;
    for (const rung of ladder.items) {
      if (rows.has(keyOf(rung))) {
        place = place?.nextSibling ?? null;
        continue;
      }
      const row = drawRung(rung, lanes, { "aria-selected": "false", tabindex: -1, onclick: () => choose(rung) });
      rows.set(keyOf(rung), list.insertBefore(row, place));
    }
  }

  /**
   * @param {Api.Ladder | undefined} latest
   * @param {Content} otherwise for when there are no messages
   */
  function show(latest, otherwise) {
    if (!latest?.items.length) return update(node, otherwise);
    if (latest === ladder) return;
    ladder = latest;
    const { items, dropped } = ladder;
    const focused = list.contains(document.activeElement);
    const lost = `${counted(dropped, "older message")} gave way to newer ones.`;
    update(fullness, dropped > 0 && notice("info", "The trace is full.", lost));
    drawLanes();
    drawRungs();
    const first = subject === "user" ? items.at(-1) : items.find(isFailure);
    select(items[chosenIndex()] ?? first ?? items[0]);
    if (focused) chosenRow()?.focus({ preventScroll: true });
    if (node.contains(frame)) return;
    replace(node, frame);
    diagram.scrollTop = (chosenRow()?.offsetTop ?? 0) - diagram.clientHeight / 2;
  }

  return { node, show };
}
