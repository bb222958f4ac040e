import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error" } },
  { ignores: ["functions/**"], languageOptions: { globals: globals.node } },
  { files: ["functions/**/*.js"], languageOptions: { globals: globals.browser } },
];
