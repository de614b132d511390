// Light or dark: as the system prefers, unless the operator has chosen.

import { choice, labelled } from "./widgets.js";

const key = "mcpttd.theme";

export function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(key) ?? "system";
}

export function themeSwitch() {
  const select = choice("theme", { system: "System", light: "Light", dark: "Dark" }, localStorage.getItem(key));
  select.onchange = () => {
    localStorage.setItem(key, select.value);
    applyTheme();
  };
  return labelled("Theme", select);
}
