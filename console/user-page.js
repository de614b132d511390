import { ask, reportSuccess, writeButton } from "./actions.js";
import { address } from "./address.js";
import { get, request, userPath } from "./api.js";
import { h, replace, update } from "./dom.js";
import { aliasLink, shortName } from "./identity.js";
import { poll } from "./poll.js";
import { profileEditor } from "./profile-editor.js";
import { userDevices } from "./user-devices.js";
import { userTrace } from "./user-trace.js";
import { presence } from "./users-page.js";
import { emptyState, linkButton, problemNotice } from "./widgets.js";

/** @type {Record<string, {title: string, view: (visit: Visit, user: string, changed: () => void) => Content}>} */
const tabs = {
  profile: { title: "Profile", view: profileEditor },
  devices: { title: "Devices", view: userDevices },
  trace: { title: "Trace", view: userTrace },
};

/**
 * @param {Visit} visit
 * @param {string} user
 */
async function deleteUser(visit, user) {
  const done = await ask({
    title: `Delete ${shortName(user)}?`,
    body: "The profile is removed for good, and the user is logged off. The records of their calls stay.",
    verb: "Delete user",
    work: () => request("DELETE", userPath(user, "/profile")),
  });
  if (!done) return;
  reportSuccess(`Deleted ${shortName(user)}.`);
  visit.hasEdits = undefined;
  location.hash = address(["users"]);
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function userPage(visit) {
  const [user, asked] = visit.path;
  const current = Object.hasOwn(tabs, asked) ? asked : "profile";
  const subtitle = h("div", { class: "inline" }, user);
  const body = h("div", { class: "stack" });
  const remove = writeButton("Delete", () => deleteUser(visit, user), { class: "danger", hidden: true });
  let opened = false;

  /** @param {string} id as the server writes it */
  function open(id) {
    opened = true;
    remove.hidden = false;
    const links = Object.entries(tabs).map(([name, { title }]) =>
      h("a", { href: address(["users", id, name]), "aria-current": name === current && "page" }, title),
    );
    replace(body, h("nav", { class: "tabs", "aria-label": "User" }, links), tabs[current].view(visit, id, refresh));
  }

  const refresh = poll(visit.signal, {
    load: () => get(userPath(user)),
    show(/** @type {Api.User} */ found) {
      const name = found.display_name && h("strong", {}, found.display_name);
      update(subtitle, name, h("span", {}, found.mcptt_id), presence(found), found.aliases.map(aliasLink));
      if (!opened) open(found.mcptt_id);
    },
    fail(problem) {
      if (opened) return;
      const advice = "They may have been deleted, or belong to a partner system.";
      const missing = emptyState("No such user here", advice, linkButton(address(["users"]), "Show all users"));
      update(body, problem.status === 404 ? missing : problemNotice("This could not be loaded.", problem));
    },
  });

  return {
    title: shortName(user),
    subtitle,
    actions: [
      linkButton(address(["calls"], { user: shortName(user) }), "Past calls"),
      linkButton(address(["explain"], { from: user }), "Explain a call"),
      linkButton(address(["audit"], { subject: shortName(user) }), "Changes"),
      remove,
    ],
    body,
  };
}
