// When the server stops accepting the token, the new one is asked for over the page, so that its edits stay.

import { ask } from "./actions.js";
import { apiEvents, asProblem, get, Problem } from "./api.js";
import { h } from "./dom.js";
import { isTokenSendable, keepToken } from "./token.js";
import { labelled } from "./widgets.js";

/** @param {string} typed */
async function adoptToken(typed) {
  const refusal = new Problem(401, "The server does not accept that token. Check that all of it was copied.");
  keepToken(typed);
  if (!isTokenSendable()) throw refusal;
  await get("overview").catch((error) => Promise.reject(asProblem(error).status === 401 ? refusal : error));
}

function askForToken() {
  const input = h("input", { type: "password", required: true, autocomplete: "off" });
  const why = "The server no longer accepts the one that you signed in with. Give the new one, and your edits stay.";
  return ask({
    title: "The token has changed",
    body: [h("p", {}, why), labelled("New token", input)],
    verb: "Continue",
    danger: false,
    work: () => adoptToken(input.value),
  });
}

/**
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} leave aborts the signal, unless the operator chooses to stay
 */
export function renewTokenWhenRefused(signal, leave) {
  let asking = false;
  async function renew() {
    if (asking) return;
    asking = true;
    while (!signal.aborted && !(await askForToken())) await leave();
    asking = false;
  }
  apiEvents.addEventListener("unauthorised", renew, { signal });
}
