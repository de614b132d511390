// scripts/lint.sh runs ESLint from the project's root, so that is where the paths begin.

import js from "@eslint/js";
import globals from "globals";

const markupSinks = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "srcdoc"];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-restricted-properties": ["error", ...markupSinks.map((property) => ({ property, message: "Use dom.js." }))],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["console/*.js"], rules: { "no-console": "error" } },
  { files: ["tests/console/*.js"], languageOptions: { globals: globals.nodeBuiltin } },
];
