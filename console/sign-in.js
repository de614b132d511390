import { h } from "./dom.js";
import { labelled } from "./widgets.js";

export const brand = () => h("div", { class: "brand" }, h("img", { src: "icon.svg", alt: "" }), "mcpttd");

/**
 * @param {Content} why what went wrong before
 * @param {string | null} token one that is worth another try
 * @param {(token: string) => void} signIn
 */
export function signInPage(why, token, signIn) {
  const input = h("input", { type: "password", name: "token", required: true, autocomplete: "off" });
  input.value = token ?? "";
  const form = h(
    "form",
    { class: "card stack" },
    brand(),
    h("h1", {}, "Sign in"),
    why,
    labelled("Token", input),
    h("button", { class: "primary" }, "Sign in"),
    h(
      "p",
      { class: "muted" },
      ["The token is in the file that ", h("code", {}, "admin.token_file"), " names in the server's settings. "],
      ["That of ", h("code", {}, "admin.read_token_file"), " lets you look, but change nothing. "],
      "Only this tab keeps it.",
    ),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    signIn(input.value);
  };
  return h("main", { class: "sign-in" }, form);
}
