import js from "@eslint/js";

// The files are joined into one script, so only tsc can tell which global names exist.
const rules = { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }], eqeqeq: "error" };
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
  property,
  message: "A program's text has to stay text.",
}));

export default [
  js.configs.recommended,
  {
    files: ["*.js"],
    languageOptions: { sourceType: "script" },
    rules: { ...rules, "no-restricted-properties": ["error", ...markup] },
  },
];
