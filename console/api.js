// Requests to the admin API. Whatever goes wrong is thrown as a Problem.

import { withQuery } from "./address.js";
import { token } from "./token.js";

const patienceMs = 10_000;

export class Problem extends Error {
  /**
   * @param {number} status 0 when no answer came
   * @param {string} detail
   * @param {string} [field]
   */
  constructor(status, detail, field) {
    super(detail);
    this.status = status;
    this.field = field;
  }
}

/**
 * Anything else that was thrown is a bug of ours, and is thrown on.
 * @param {unknown} error
 */
export function asProblem(error) {
  if (error instanceof Problem) return error;
  throw error;
}

/** Gets the event "unauthorised" when the server refuses the token. */
export const apiEvents = new EventTarget();

/**
 * @param {string} user
 * @param {string} rest
 */
export const userPath = (user, rest = "") => `users/${encodeURIComponent(user)}${rest}`;

/**
 * @param {string} method
 * @param {string} path
 * @param {{query?: Query, body?: object, headers?: Record<string, string>}} options
 */
export async function request(method, path, { query, body, headers } = {}) {
  const type = method === "PATCH" ? "application/merge-patch+json" : "application/json";
  const bearer = token();
  let response;
  let content;
  try {
    response = await fetch(withQuery(`../api/v1/${path}`, query), {
      method,
      headers: {
        Authorization: `Bearer ${bearer}`,
        Accept: "application/json",
        ...(body && { "Content-Type": type }),
        ...headers,
      },
      body: body && JSON.stringify(body),
      cache: "no-store",
      signal: AbortSignal.timeout(patienceMs),
    });
    content = await response.blob();
  } catch {
    throw new Problem(0, "The server does not answer.");
  }
  const json = content.type.includes("json") ? JSON.parse(await content.text()) : null;
  if (response.ok) return { json, content, etag: response.headers.get("ETag") ?? "" };
  // A late refusal of the token before says nothing of this one.
  if (response.status === 401 && bearer === token()) apiEvents.dispatchEvent(new Event("unauthorised"));
  throw new Problem(response.status, json?.detail ?? `The answer was ${response.status}.`, json?.field);
}

/**
 * @param {string} path
 * @param {Query} [query]
 */
export const get = async (path, query) => (await request("GET", path, { query })).json;

/**
 * The first page that has items. A search that takes long answers with none, and with where to go on.
 * @param {AbortSignal} signal
 * @param {string} path
 * @param {Query} query
 */
export async function getSome(signal, path, query) {
  let page = await get(path, query);
  while (page.items.length === 0 && page.next && !signal.aborted) {
    page = await get(path, { ...query, after: page.next });
  }
  return page;
}

/**
 * A list with the items of all its pages, and the other members of its last.
 * @param {string} path
 * @param {Query} [query]
 */
export async function getAll(path, query) {
  const items = [];
  let page;
  do {
    page = await get(path, { ...query, limit: 1000, after: page?.next ?? query?.after });
    items.push(...page.items);
  } while (page.next);
  return { ...page, items };
}

/**
 * A link cannot carry the token, so the file is fetched first.
 * @param {string} path
 * @param {Query} query
 * @param {string} name
 */
export async function download(path, query, name) {
  const { content } = await request("GET", path, { query, headers: { Accept: "*/*" } });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name.replace(/[^\w.-]+/g, "-");
  link.click();
  URL.revokeObjectURL(link.href);
}
