// Lays out the fields of a profile.

import { h } from "./dom.js";
import { idField, listField, numberField, permissionField, switchField, textField } from "./fields.js";
import { forwardingEditor } from "./forwarding-editor.js";
import { permissionGroups } from "./permissions.js";
import { card } from "./widgets.js";

const unrestricted = "One to a line. It restricts nothing when empty, or when “anyone” is ticked above.";
const recipient = { hint: "A user, or “anyone”. Empty for nobody.", word: "anyone" };

/** @returns {Record<string, Field[]>} what goes with each group of permissions */
const companions = () => ({
  "Making calls": [listField("private_call_list", "May call only", unrestricted)],
  "Receiving calls": [listField("incoming_call_list", "May be called only by", unrestricted)],
  "Passing calls on": [
    listField("transfer_list", "May transfer to these users", "One to a line."),
    listField("transfer_aliases", "May transfer to these aliases", "One to a line."),
  ],
  Emergencies: [
    idField("emergency_recipient", "Emergency calls may go to", recipient),
    idField("alert_recipient", "Alerts may go to", recipient),
  ],
  "Aliases and call-back": [
    listField("aliases", "May activate these aliases", "One to a line. The service configuration must agree."),
  ],
});

/**
 * @param {string} title
 * @param {Field[]} switches
 * @param {Field[]} others
 */
function group(title, switches, others) {
  const body = h(
    "div",
    { class: "body stack" },
    h("div", {}, switches.map(({ node }) => node)),
    h("div", { class: "row" }, others.map(({ node }) => node)),
  );
  return { node: card(title, body), fields: [...switches, ...others] };
}

export function profileForm() {
  const forwarding = forwardingEditor();
  const lists = companions();
  const groups = [
    group(
      "Account",
      [switchField("enabled", "The user is enabled", "Status")],
      [
        textField("display_name", "Display name"),
        numberField("max_authorizations", "Most devices at one time", { min: 1, placeholder: "Server's limit" }),
      ],
    ),
    forwarding,
    ...Object.entries(permissionGroups).map(([title, permissions]) =>
      group(title, Object.entries(permissions).map((entry) => permissionField(...entry)), lists[title] ?? []),
    ),
  ];
  return {
    cards: groups.map(({ node }) => node),
    fields: groups.flatMap(({ fields }) => fields),
    refresh: forwarding.refresh,
  };
}
