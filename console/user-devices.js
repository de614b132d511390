// A user's devices: where they are logged on, which one takes their calls, and logging them off.

import { ask, attempt, reportSuccess, writeButton } from "./actions.js";
import { get, getAll, request, userPath } from "./api.js";
import { h } from "./dom.js";
import { capitalised } from "./format.js";
import { shortName } from "./identity.js";
import { liveView } from "./live-view.js";
import { badge, card, emptyState, inline, muted, notice, table, timeOf } from "./widgets.js";

const decadeMs = 10 * 365 * 86_400_000;

/**
 * A client asks for the longest time that SIP can express.
 * @param {Api.Binding} binding
 */
const expiryOf = ({ authorised, expires }) =>
  Date.parse(expires) - Date.parse(authorised) > decadeMs ? "At log-off" : timeOf(expires);

/**
 * @param {Visit} visit
 * @param {string} user
 */
export function userDevices({ signal }, user) {
  /** @param {string | null} client_id */
  async function designate(client_id) {
    const path = userPath(user, "/designated-device");
    const send = () => (client_id ? request("PUT", path, { body: { client_id } }) : request("DELETE", path));
    await attempt(send, client_id ? "That device now takes the calls." : "No device is designated now.");
    view.refresh();
  }

  async function logOff() {
    const done = await ask({
      title: `Log ${shortName(user)} off?`,
      body: "Their calls and sessions end on every device. To keep the user off, also disable the profile.",
      verb: "Log off",
      work: () => request("DELETE", userPath(user, "/bindings")),
    });
    if (!done) return;
    reportSuccess(`Logged ${shortName(user)} off.`);
    view.refresh();
  }

  const undesignate = () => writeButton("Remove designation", () => designate(null));

  /** @param {[Api.User, Api.List<Api.Binding>, Api.List<Api.Session>]} answers */
  function draw([{ designated_device: designated }, { items: bindings }, { items: sessions }]) {
    /** @type {Column<Api.Binding>[]} */
    const columns = [
      {
        title: "Client ID",
        cell: ({ client_id }) =>
          inline(h("code", {}, client_id), client_id === designated && badge("info", "Designated")),
      },
      { title: "Reached by", cell: ({ flow, route, node }) => [flow ?? route, node && muted(` on ${node}`)] },
      { title: "Answers", cell: ({ answer_mode }) => capitalised(answer_mode ?? "not published") },
      { title: "Sessions", cell: ({ client_id }) => sessions.filter((open) => open.client_id === client_id).length },
      { title: "Since", cell: ({ authorised }) => timeOf(authorised), class: "tight" },
      { title: "Expires", cell: expiryOf, class: "tight" },
      {
        title: "More",
        class: "actions",
        cell: ({ client_id }) =>
          client_id === designated ? undesignate() : writeButton("Designate", () => designate(client_id)),
      },
    ];
    const away = designated && !bindings.some(({ client_id }) => client_id === designated);
    return [
      away &&
        notice("info", "The designated device is not logged on.", inline(h("code", {}, designated), undesignate())),
      bindings.length > 0
        ? table(columns, bindings, ({ client_id }) => client_id)
        : emptyState("No device is logged on", "Until one is, this user cannot be reached."),
    ];
  }

  const load = () => Promise.all([get(userPath(user)), getAll("bindings", { user }), getAll("sessions", { user })]);
  const view = liveView(signal, load, draw);
  return card("Devices", view.node, writeButton("Log off everywhere", logOff, { class: "danger" }));
}
