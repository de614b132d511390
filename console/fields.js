// The controls of the profile editor. Each knows its member of the JSON profile.

import { h } from "./dom.js";
import { fullId, shortName } from "./identity.js";
import { choice } from "./widgets.js";

/**
 * @param {string} path
 * @param {string} label
 * @param {HTMLElement} control
 * @param {Pick<Field, "read" | "write"> & {hint?: string}} rest
 * @returns {Field}
 */
function field(path, label, control, { hint, read, write }) {
  const node = h("label", { class: "field" }, h("span", {}, label), control, hint && h("small", {}, hint));
  return { path, label, node, control, read, write };
}

/**
 * @param {string} path
 * @param {string} label
 * @param {string} element
 * @returns {Field}
 */
export function switchField(path, label, element) {
  const control = h("input", { type: "checkbox" });
  const node = h("label", { class: "check permission" }, control, h("span", {}, label), h("code", {}, element));
  return { path, label, node, control, read: () => control.checked, write: (value) => (control.checked = value) };
}

/**
 * @param {string} element
 * @param {string} label
 */
export const permissionField = (element, label) => switchField(`permissions.${element}`, label, element);

/**
 * @param {string} path
 * @param {string} label
 */
export function textField(path, label) {
  const input = h("input", { autocomplete: "off" });
  return field(path, label, input, {
    read: () => input.value.trim() || null,
    write: (value) => (input.value = value ?? ""),
  });
}

/**
 * @param {string} path
 * @param {string} label
 * @param {import("./dom.js").Attributes} limits
 */
export function numberField(path, label, limits) {
  const input = h("input", { type: "number", ...limits });
  return field(path, label, input, {
    read: () => (input.value === "" ? null : input.valueAsNumber),
    write: (value) => (input.value = value ?? ""),
  });
}

/**
 * @param {string} path
 * @param {string} label
 * @param {Record<string, string>} options "" stands for null
 */
export function choiceField(path, label, options) {
  const select = choice(path, options);
  return field(path, label, select, {
    read: () => select.value || null,
    write: (value) => (select.value = value ?? ""),
  });
}

/**
 * @param {string} path
 * @param {string} label
 * @param {{hint?: string, word?: string}} options `word` is taken as it is, not as a name
 */
export function idField(path, label, { hint, word } = {}) {
  const input = h("input", { autocomplete: "off", spellcheck: "false" });
  return field(path, label, input, {
    hint,
    read: () => (input.value.trim().toLowerCase() === word ? word : fullId(input.value) || null),
    write: (value) => (input.value = value && shortName(value) !== word ? shortName(value) : (value ?? "")),
  });
}

/**
 * Within a URI, a comma or a semicolon is part of it.
 * @param {string} text
 */
const namesIn = (text) =>
  text
    .split(/\s+/)
    .flatMap((word) => (word.includes(":") ? word.replace(/[,;]+$/, "") : word.split(/[,;]/)))
    .filter(Boolean);

/**
 * An alias comes with lists of its own, which the server keeps when it is sent the bare name.
 * @param {string} path
 * @param {string} label
 * @param {string} hint
 */
export function listField(path, label, hint) {
  const area = h("textarea", { rows: 2, spellcheck: "false" });
  return field(path, label, area, {
    hint,
    read: () => [...new Set(namesIn(area.value).map(fullId))],
    write(/** @type {(string | {alias: string})[]} */ entries) {
      area.value = entries.map((entry) => shortName(typeof entry === "string" ? entry : entry.alias)).join("\n");
    },
  });
}
