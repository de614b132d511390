// Parts of a page that keep themselves up to date.

import { getSome } from "./api.js";
import { h, update } from "./dom.js";
import { poll } from "./poll.js";
import { muted, problemNotice, table } from "./widgets.js";

/**
 * When loading fails, what was drawn last stays, dimmed, below the reason.
 * @template T
 * @param {AbortSignal} signal
 * @param {() => Promise<T>} load
 * @param {(data: T) => Content} draw
 * @param {(data: T) => boolean} [mayChange] whether it is worth loading again
 */
export function liveView(signal, load, draw, mayChange) {
  const failure = h("div");
  const content = h("div", {}, h("p", { class: "empty", "data-key": "loading" }, "Loading…"));
  let drawn = false;
  const refresh = poll(signal, {
    load,
    show(data) {
      drawn = true;
      content.className = "";
      update(failure);
      update(content, draw(data));
      return mayChange?.(data);
    },
    fail(problem) {
      content.className = "stale";
      if (!drawn) update(content);
      // The banner above every page already tells of a server that does not answer.
      if (problem.status === 0 && drawn) return;
      update(failure, problemNotice(drawn ? "This is out of date." : "This could not be loaded.", problem));
    },
  });
  return { node: h("div", { class: "live" }, failure, content), refresh };
}

/**
 * The key of the row that has the focus or a selection.
 * @param {Element} list
 */
function rowInUse(list) {
  const selection = getSelection();
  const used = selection?.isCollapsed === false ? selection.anchorNode?.parentElement : document.activeElement;
  return used && list.contains(used) ? used.closest("tr")?.dataset.key : undefined;
}

/**
 * A table of one of the API's lists, a page at a time.
 * @template T
 * @param {AbortSignal} signal
 * @param {object} list
 * @param {string} list.path
 * @param {() => Query} [list.query]
 * @param {Column<T>[]} list.columns
 * @param {(item: T) => string} list.key
 * @param {() => Content} list.empty
 * @param {boolean} [list.newestFirst] new items then wait rather than push the row in use off the page
 */
export function pagedList(signal, { path, query, columns, key, empty, newestFirst }) {
  const limit = 50;
  /** @type {string[]} the cursors that led to this page */
  let trail = [];
  /** @type {Api.List<T> | undefined} */
  let shown;

  /** @param {string[]} cursors */
  function turnTo(cursors) {
    trail = cursors;
    shown = undefined;
    return view.refresh();
  }

  /** @param {string | null} next */
  function pager(next) {
    // A disabled button would drop the focus.
    /** @type {(text: string, cursors: string[] | false) => Content} */
    const button = (text, cursors) =>
      h("button", { "aria-disabled": String(!cursors), onclick: () => cursors && turnTo(cursors) }, text);
    return h(
      "nav",
      { class: "pager", "aria-label": "Pages" },
      muted(`Page ${trail.length + 1}`),
      button(newestFirst ? "Newer" : "Previous", trail.length > 0 && trail.slice(0, -1)),
      button(newestFirst ? "Older" : "Next", next !== null && [...trail, next]),
    );
  }

  /** @param {Api.List<T>} page */
  function draw(page) {
    const used = newestFirst && rowInUse(view.node);
    if (!shown || !used || page.items.some((item) => key(item) === used)) shown = page;
    return [
      shown.items.length > 0 ? table(columns, shown.items, key) : empty(),
      (trail.length > 0 || shown.next !== null) && pager(shown.next),
    ];
  }

  const view = liveView(signal, () => getSome(signal, path, { ...query?.(), limit, after: trail.at(-1) }), draw);
  return { ...view, restart: () => turnTo([]) };
}
