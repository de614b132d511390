// Shows the sign-in page or the console, as the token deserves.

import { asProblem } from "./api.js";
import { replace } from "./dom.js";
import { renewTokenWhenRefused } from "./new-token.js";
import { watchServer } from "./server.js";
import { showShell } from "./shell.js";
import { signInPage } from "./sign-in.js";
import { applyTheme } from "./theme.js";
import { forgetToken, isTokenSendable, keepToken, takeTokenFromAddress, token } from "./token.js";
import { notice, problemNotice } from "./widgets.js";

let session = new AbortController();

/** @param {Content} [why] */
function showSignIn(why) {
  session.abort();
  document.title = "Sign in · mcpttd";
  const page = signInPage(why, token(), (typed) => {
    keepToken(typed);
    enter();
  });
  replace(document.body, page);
  page.querySelector("input")?.focus();
}

/** @param {Content} [why] */
function signOut(why) {
  forgetToken();
  showSignIn(why);
}

function refuseToken() {
  signOut(notice("bad", "The server does not accept that token.", "Check that all of it was copied."));
}

async function enter() {
  if (!isTokenSendable()) return refuseToken();
  session.abort();
  session = new AbortController();
  const { signal } = session;
  try {
    await watchServer(signal);
    if (!signal.aborted) renewTokenWhenRefused(signal, showShell(signal, () => signOut()));
  } catch (error) {
    if (signal.aborted) return;
    const problem = asProblem(error);
    if (problem.status === 401) refuseToken();
    else showSignIn(problemNotice("You could not be signed in.", problem));
  }
}

addEventListener("hashchange", () => takeTokenFromAddress() && enter());

takeTokenFromAddress();
applyTheme();
if (token() === null) showSignIn();
else enter();
