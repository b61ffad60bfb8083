import {
  blockComment,
  BRACES_SYNTAX,
  checkingLoop,
  constants,
  formulaBody,
  samplingLoop,
  specialHelpers,
  type Keywords,
} from "../braces.js";
import { sameNames, type Syntax, writeFormula } from "../formula.js";
import { FAILURE, MODULUS, MULTIPLIER, type CodePlan, TABLE_NOTES } from "../plan.js";
import { indented } from "../text.js";

const WORDS: Keywords = {
  real: "let",
  integer: "let",
  math: "Math.",
  abs: "Math.abs",
  infinity: "Infinity",
  truncate: (value) => `Math.floor(${value})`,
  uniform: "uniform()",
  logDensity: "logDensity",
};

function syntax(): Syntax {
  return {
    ...BRACES_SYNTAX,
    language: "JavaScript",
    infinity: WORDS.infinity,
    notANumber: "NaN",
    functions: {
      ...sameNames("min max abs sign floor ceil sqrt exp expm1 log log1p log2 log10", "Math."),
      ...sameNames("sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh", "Math."),
      ...sameNames("logGamma erfc"),
      "^": "Math.pow($0, $1)",
    },
    helpers: specialHelpers((name) => `function ${name}(a)`, WORDS),
  };
}

/** An ES module. */
export function writeJavaScript(plan: CodePlan): string {
  const name = plan.name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase());
  const usage = `Call ${name}Sample(uniform), where uniform() returns a uniform in [0, 1).`;
  const formula = writeFormula(plan.logDensity, syntax());
  const main = `if (!${name}SelfCheck()) throw new Error("self-check FAILED");
console.log("self-check passed");`;
  const parts = [
    blockComment(plan.heading(usage)),
    `${blockComment(TABLE_NOTES)}
${constants(plan, (_, name) => `const ${name}`, "[]")}`,
    ...formula.helpers,
    `function logDensity(x) {
${indented(2, formulaBody(formula, WORDS))}
}`,
    `export function ${name}Sample(uniform = Math.random) {
${indented(2, samplingLoop(plan, WORDS))}
  throw new Error("${FAILURE}");
}`,
    `/* Whether this engine gives the values that wasmonte gave. */
export function ${name}SelfCheck() {
  let seed = 1;
  const uniform = () => (seed = (${MULTIPLIER} * seed) % ${MODULUS}) / ${MODULUS};
${indented(2, checkingLoop(WORDS, `${name}Sample(uniform)`, "return false"))}
  return true;
}`,
    ...(plan.main ? [main] : []),
  ];
  return `${parts.join("\n\n")}\n`;
}
