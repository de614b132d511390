// The pieces that pages are made of. widgets.css styles them.

import { h } from "./dom.js";
import { capitalised, moment } from "./format.js";
import { icon } from "./icons.js";

/**
 * @param {Tone} tone
 * @param {string} text
 */
export const badge = (tone, text) => h("span", { class: `badge ${tone}` }, icon(tone), text);

/** @param {Content[]} content */
export const muted = (...content) => h("span", { class: "muted" }, content);

/** @param {Content[]} content */
export const inline = (...content) => h("span", { class: "inline" }, content);

/** @param {string} time */
export const timeOf = (time) => h("time", { datetime: time, title: time }, moment(time));

/**
 * @param {string} href
 * @param {string} text
 */
export const linkButton = (href, text) => h("a", { href, class: "button" }, text);

/**
 * @param {string} title
 * @param {Content} body
 * @param {Content} [aside]
 */
export const card = (title, body, aside) =>
  h(
    "section",
    { class: "card", "aria-label": title, "data-key": title },
    h("header", {}, h("h2", {}, title), aside && h("div", { class: "inline" }, aside)),
    body,
  );

/**
 * @param {Tone} tone
 * @param {string} title
 * @param {Content[]} content
 */
export const notice = (tone, title, ...content) =>
  h(
    "div",
    { class: `notice ${tone}`, role: tone === "bad" || tone === "warn" ? "alert" : "status", "data-key": title },
    icon(tone),
    h("div", {}, h("strong", {}, title), " ", content),
  );

/**
 * @param {string} title
 * @param {import("./api.js").Problem} problem
 */
export const problemNotice = (title, problem) => notice("bad", title, capitalised(problem.message));

/**
 * @param {string} title
 * @param {string} advice
 * @param {Content} [action]
 */
export const emptyState = (title, advice, action) =>
  h("div", { class: "empty", "data-key": "empty" }, h("strong", {}, title), h("p", {}, advice), action);

/**
 * Rows without a value are left out.
 * @param {[string, Content][]} rows
 */
export const facts = (rows) =>
  h(
    "dl",
    { class: "facts" },
    rows.map(([name, value]) => value && h("div", { "data-key": name }, h("dt", {}, name), h("dd", {}, value))),
  );

/**
 * @template T
 * @param {Column<T>[]} columns
 * @param {T[]} items
 * @param {(item: T) => string} key
 */
export function table(columns, items, key) {
  const heads = columns.map((column) => h("th", { scope: "col", class: column.class }, column.title));
  /** @param {T} item */
  const cells = (item) =>
    columns.map((column) => h("td", { class: column.class, "data-title": column.title }, column.cell(item)));
  /** @param {T} item */
  const row = (item) => h("tr", { "data-key": key(item) }, cells(item));
  return h(
    "div",
    { class: "scrolls", "data-key": "table" },
    h("table", {}, h("thead", {}, h("tr", {}, heads)), h("tbody", {}, items.map(row))),
  );
}

/**
 * @param {string} label
 * @param {Content} control
 */
export const labelled = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/**
 * @param {string} name
 * @param {Record<string, string>} options the text for each value
 * @param {string | null} [chosen]
 */
export const choice = (name, options, chosen) =>
  h(
    "select",
    { name },
    Object.entries(options).map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
