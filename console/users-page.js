import { ask, reportSuccess, writeButton } from "./actions.js";
import { address } from "./address.js";
import { Problem, asProblem, request, userPath } from "./api.js";
import { h } from "./dom.js";
import { filterBar, searchFilter } from "./filters.js";
import { counted } from "./format.js";
import { aliasLink, fullId, shortName, userLink } from "./identity.js";
import { pagedList } from "./live-view.js";
import { ordinaryPermissions } from "./permissions.js";
import { followServer, server } from "./server.js";
import { badge, emptyState, inline, labelled, muted } from "./widgets.js";

/** @param {Api.User} user */
export function presence({ enabled, devices, fault }) {
  if (fault) return badge("bad", "Unreadable profile");
  if (!enabled) return badge("warn", "Disabled");
  if (devices === 0) return badge("plain", "Logged off");
  return badge("good", devices === 1 ? "Logged on" : `Logged on, ${devices} devices`);
}

/** @param {Api.User} user */
function forwardingRule({ forwards, forwarding }) {
  if (!forwards || !forwarding?.target) return null;
  const { condition, target, no_answer_timeout } = forwarding;
  return `To ${shortName(target)}, ${condition === "immediate" ? "at once" : `after ${no_answer_timeout} s`}`;
}

/** @type {Column<Api.User>[]} */
const columns = [
  { title: "User", cell: (user) => userLink(user.mcptt_id) },
  { title: "Name", cell: (user) => user.display_name },
  { title: "State", cell: presence },
  { title: "Aliases held", cell: (user) => user.aliases.length > 0 && inline(user.aliases.map(aliasLink)) },
  { title: "Calls forwarded", cell: forwardingRule },
];

async function addUser() {
  const id = h("input", { required: true, autocomplete: "off", spellcheck: "false" });
  const name = h("input", { autocomplete: "off" });
  const ordinary = h("input", { type: "checkbox", checked: true });
  async function create() {
    const permissions = Object.fromEntries(ordinaryPermissions.map((element) => [element, ordinary.checked]));
    const body = { display_name: name.value.trim() || null, permissions };
    try {
      await request("PATCH", userPath(fullId(id.value), "/profile"), { body, headers: { "If-None-Match": "*" } });
    } catch (error) {
      throw asProblem(error).status === 412 ? new Problem(412, `${fullId(id.value)} exists already.`) : error;
    }
  }
  const body = [
    labelled("MCPTT ID", id),
    muted(`A sip: or tel: URI, or a bare name in ${server().domain}.`),
    labelled("Display name", name),
    h("label", { class: "check" }, ordinary, "May make and receive private calls"),
  ];
  if (!(await ask({ title: "Add a user", body, verb: "Add user", danger: false, work: create }))) return;
  reportSuccess(`Added ${shortName(fullId(id.value))}.`);
  location.hash = address(["users", fullId(id.value)]);
}

/**
 * @param {Visit} visit
 * @returns {Page}
 */
export function usersPage(visit) {
  const filters = filterBar(visit, searchFilter("Part of an MCPTT ID"), () => list.restart());
  const list = pagedList(visit.signal, {
    path: "users",
    query: filters.values,
    columns,
    key: (user) => user.mcptt_id,
    empty: () =>
      filters.isSet()
        ? emptyState("No user matches", "The search looks at MCPTT IDs, not at display names.")
        : emptyState("No users yet", "Add one here, or load a spreadsheet of them with mcpttctl import."),
  });
  const subtitle = document.createTextNode("");
  followServer(visit.signal, () => {
    const text = `${counted(server().users, "user")}, ${counted(server().bindings, "device")} logged on`;
    if (subtitle.data !== text) subtitle.data = text;
  });
  return {
    title: "Users",
    subtitle,
    actions: writeButton("Add user", addUser, { class: "primary" }),
    body: h("div", { class: "card" }, filters.node, list.node),
  };
}
