// The token lives in this tab's session storage, and never stays in the address or the history.

const key = "mcpttd.token";

export const token = () => sessionStorage.getItem(key);

/** @param {string} text */
export const keepToken = (text) => sessionStorage.setItem(key, text.trim());

/** No header could carry any other. */
export const isTokenSendable = () => /^[ -~]+$/.test(token() ?? "");

export const forgetToken = () => sessionStorage.removeItem(key);

/** Whether the address had a `#token=`. */
export function takeTokenFromAddress() {
  if (!location.hash.startsWith("#token=")) return false;
  // In a base64 token, "+" is no space.
  const given = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("token");
  history.replaceState(null, "", "#/");
  keepToken(given ?? "");
  return true;
}
