import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// The language leaves the last bits of these to each engine.
const ENGINE_DEPENDENT =
  "acos acosh asin asinh atan atan2 atanh cbrt cos cosh exp expm1 hypot log log10 log1p log2 pow random sin sinh tan tanh";
const REMEDY = "differs between JavaScript engines: use numerics/elementary.ts";

export default [
  { ignores: ["dist", "build", "src/generated"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { eqeqeq: "error" } },
  {
    files: ["src/**/*.ts", "workers/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // Such an import is left in dist/web with no names, and bundlers warn of it.
      "@typescript-eslint/no-import-type-side-effects": "error",
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-properties": [
        "error",
        ...ENGINE_DEPENDENT.split(" ").map((property) => ({ object: "Math", property, message: `It ${REMEDY}.` })),
      ],
      "no-restricted-syntax": [
        "error",
        { selector: "BinaryExpression[operator='**']:not([left.bigint])", message: `** on doubles ${REMEDY}.` },
        { selector: "AssignmentExpression[operator='**=']", message: `**= ${REMEDY}.` },
      ],
    },
  },
  { files: ["**/*.{cjs,cts}"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  // AssemblyScript has 64-bit integer literals, and its == does not coerce.
  { files: ["assembly/**/*.ts"], rules: { "no-loss-of-precision": "off", eqeqeq: "off" } },
];
