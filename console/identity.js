// MCPTT IDs and aliases. Within the server's own domain, the bare name is both shown and accepted.

import { address } from "./address.js";
import { asProblem, get, userPath } from "./api.js";
import { h, replace } from "./dom.js";
import { server } from "./server.js";

/** @param {string} id */
export function shortName(id) {
  const ending = `@${server().domain}`;
  const name = id.slice("sip:".length, -ending.length);
  return fullId(name) === id ? name : id;
}

/** @param {string} typed */
export function fullId(typed) {
  const text = typed.trim();
  if (text === "" || /^(sips?|tel):/i.test(text)) return text;
  if (/^\+[\d.-]+$/.test(text)) return `tel:${text}`;
  return text.includes("@") ? `sip:${text}` : `sip:${text}@${server().domain}`;
}

/**
 * False also when the server cannot tell.
 * @param {string} id
 */
export const lacksProfile = (id) =>
  get(userPath(id)).then(
    () => false,
    (error) => asProblem(error).status === 404,
  );

/** @param {string} id */
export const userLink = (id) => h("a", { href: address(["users", id]), title: id, class: "name" }, shortName(id));

/** @param {string} id */
export const aliasLink = (id) =>
  h("a", { href: address(["aliases"], { search: id }), title: `Alias ${id}`, class: "alias" }, shortName(id));

/**
 * One of the server's sentences, with short names for the IDs in it.
 * @param {string} sentence
 * @param {(id: string) => Content} show
 */
export const withNames = (sentence, show = shortName) =>
  sentence.split(/\b((?:sip|tel):\S*[^\s.,:;)])/).map((part, index) => (index % 2 === 1 ? show(part) : part));

/**
 * An input that suggests users as one types.
 * @param {import("./dom.js").Attributes} attributes
 */
export function userInput(attributes) {
  const suggestions = h("datalist", { id: `users-for-${attributes.name}` });
  const input = h("input", { list: suggestions.id, autocomplete: "off", spellcheck: "false", ...attributes });
  input.addEventListener("input", async () => {
    const search = input.value.trim();
    /** @type {Api.List<Api.User> | null} */
    const found = await get("users", { search, limit: 8 }).catch((error) => asProblem(error) && null);
    if (!found || search !== input.value.trim()) return;
    replace(suggestions, found.items.map((user) => h("option", { value: shortName(user.mcptt_id) })));
  });
  return { input, content: [input, suggestions] };
}
