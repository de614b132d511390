// What an operator does: buttons that change something, the question before it, and the word on how it went.

import { asProblem } from "./api.js";
import { h, replace } from "./dom.js";
import { server } from "./server.js";
import { notice, problemNotice } from "./widgets.js";

const reportMs = 6000;

export const reports = h("div", { class: "reports", "aria-live": "polite" });
let reportTimer = 0;

/** @param {string} text */
export function reportSuccess(text) {
  clearTimeout(reportTimer);
  replace(reports, notice("good", text));
  reportTimer = setTimeout(() => replace(reports), reportMs);
}

/**
 * A failure stays on the screen until it is dismissed.
 * @param {() => Promise<unknown>} work
 * @param {string} [success]
 */
export async function attempt(work, success) {
  try {
    await work();
    if (success) reportSuccess(success);
  } catch (error) {
    const failure = problemNotice("That did not work.", asProblem(error));
    failure.append(h("button", { onclick: () => replace(reports) }, "Dismiss"));
    clearTimeout(reportTimer);
    replace(reports, failure);
  }
}

/**
 * Disabled for the read-only token.
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {import("./dom.js").Attributes} [attributes]
 */
export function writeButton(text, onclick, attributes) {
  const barred = !server().may_write && { disabled: true, title: "This token may only read" };
  return h("button", { type: "button", onclick, ...attributes, ...barred }, text);
}

/**
 * Whether `work` was done. If it fails, the dialog stays open and says why.
 * @param {{title: string, body: Content, verb: string, danger?: boolean, work?: () => Promise<unknown>}} question
 * @returns {Promise<boolean>}
 */
export function ask({ title, body, verb, danger = true, work }) {
  const failure = h("div");
  const dialog = h("dialog", { "aria-label": title });
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const buttons = h("footer", {}, cancel, h("button", { class: danger ? "danger solid" : "primary" }, verb));
  const form = h("form", { class: "stack" }, h("h2", {}, title), h("div", { class: "stack" }, body), failure, buttons);
  let working = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (working) return;
    working = true;
    try {
      await work?.();
      dialog.close("done");
    } catch (error) {
      replace(failure, problemNotice("That did not work.", asProblem(error)));
    }
    working = false;
  };
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    };
  });
}
