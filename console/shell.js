// What surrounds every page: the navigation, and the banners for whatever needs attention.

import { reports } from "./actions.js";
import { address } from "./address.js";
import { h, replace, update } from "./dom.js";
import { clock, count, counted } from "./format.js";
import { icon } from "./icons.js";
import { route, sections } from "./router.js";
import { followServer, isReachable, server } from "./server.js";
import { brand } from "./sign-in.js";
import { themeSwitch } from "./theme.js";
import { badge, notice } from "./widgets.js";

/** @param {number} emergencies */
function emergencyBanner(emergencies) {
  return notice(
    "bad",
    `${counted(emergencies, "emergency has", "emergencies have")} not been cancelled.`,
    "Two users stay in the emergency state, with or without a call, until one of them cancels it. See ",
    [h("a", { href: address(["live"]) }, "live calls"), " and ", h("a", { href: address(["calls"]) }, "past calls")],
    ".",
  );
}

function banners() {
  const { time, store_up, store_queue, draining, emergencies } = server();
  if (!isReachable()) {
    const advice = `What you see is from ${clock(time)}. The console keeps trying.`;
    return notice("bad", "The server does not answer.", advice);
  }
  const outage = `Calls go on. Changes cannot be saved, nor records read. Writes waiting: ${count(store_queue)}.`;
  return [
    emergencies > 0 && emergencyBanner(emergencies),
    !store_up && notice("warn", "The database is down.", outage),
    draining && notice("warn", "This node is draining.", "It takes no new calls, and stops when its last has ended."),
  ];
}

/** @param {string} current */
function links(current) {
  return sections.map(({ name, title }) =>
    h(
      "a",
      { href: address([name]), "aria-current": name === current && "page" },
      icon(name),
      title,
      name === "live" && server().live_calls > 0 && h("span", { class: "tally" }, count(server().live_calls)),
    ),
  );
}

function nodeState() {
  return [
    h("div", { class: "node" }, server().node),
    isReachable() ? badge("good", "Connected") : badge("bad", "No answer"),
    !server().may_write && badge("info", "Read-only"),
  ];
}

/**
 * Gives what the Sign out button does, which is to ask first if edits would be lost.
 * @param {AbortSignal} signal
 * @param {() => void} signOut
 */
export function showShell(signal, signOut) {
  const nav = h("nav", { "aria-label": "Console" });
  const state = h("div", { class: "inline" });
  const alerts = h("div", { class: "banners" });
  const main = h("main", { tabindex: -1 });
  const settings = h("div", { class: "settings" }, themeSwitch(), h("button", { onclick: leave }, "Sign out"));
  replace(
    document.body,
    h("button", { class: "skip", onclick: () => main.focus() }, "Skip to the page"),
    h(
      "div",
      { class: "shell" },
      h("aside", {}, brand(), nav, h("footer", {}, state, settings)),
      h("div", { class: "sheet" }, alerts, main),
    ),
    reports,
  );

  let section = "";
  function draw() {
    update(nav, links(section));
    update(state, nodeState());
    update(alerts, banners());
    main.classList.toggle("stale", !isReachable());
  }
  followServer(signal, draw);
  const mayLeave = route(signal, main, (name) => {
    section = name;
    draw();
  });

  async function leave() {
    if (await mayLeave()) signOut();
  }
  return leave;
}
