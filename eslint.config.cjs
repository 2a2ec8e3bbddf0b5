const { builtinRules } = require("eslint/use-at-your-own-risk");

const recommended = [...builtinRules].filter(([, rule]) => rule.meta.docs.recommended).map(([name]) => [name, "error"]);

// The type checker knows the browser's globals, and finds what is undefined.
module.exports = [
  { rules: { ...Object.fromEntries(recommended), "no-undef": "off", eqeqeq: "error", "prefer-const": "error" } },
];
