// The console's addresses, as #/PAGE/ITEM?QUERY. They hold every filter, so a view can be bookmarked or passed on.

/**
 * Leaves out what is empty. The API reads "+" as itself, so URLSearchParams will not do.
 * @param {string} path
 * @param {Query} query
 */
export function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value);
  const pairs = given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`);
  return pairs.length > 0 ? `${path}?${pairs.join("&")}` : path;
}

/**
 * @param {string[]} path
 * @param {Query} [query]
 */
export const address = (path, query) => withQuery(`#/${path.map(encodeURIComponent).join("/")}`, query);

export function currentAddress() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  try {
    return { path: path.split("/").map(decodeURIComponent), query: new URLSearchParams(query) };
  } catch {
    return { path: [path], query: new URLSearchParams() };
  }
}

/**
 * Changes the address without leaving the page.
 * @param {Query} query
 */
export function showInAddress(query) {
  history.replaceState(null, "", address(currentAddress().path, query));
}
