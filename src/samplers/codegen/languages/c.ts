import {
  blockComment,
  BRACES_SYNTAX,
  checkingLoop,
  constants,
  formulaBody,
  samplingLoop,
  type Keywords,
} from "../braces.js";
import { sameNames, type Syntax, writeFormula } from "../formula.js";
import { FAILURE, MODULUS, MULTIPLIER, type CodePlan, TABLE_NOTES } from "../plan.js";
import { indented } from "../text.js";

function syntax(): Syntax {
  return {
    ...BRACES_SYNTAX,
    language: "C",
    infinity: "HUGE_VAL",
    notANumber: "(double)NAN",
    functions: {
      ...sameNames("floor ceil sqrt exp expm1 log log1p log2 log10 erf erfc"),
      ...sameNames("sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh"),
      ...sameNames("min max abs", "f"),
      "^": "pow($0, $1)",
      gamma: "tgamma($0)",
      logGamma: "lgamma($0)",
    },
  };
}

/** C99, which also compiles as C++. */
export function writeC(plan: CodePlan): string {
  const { name } = plan;
  const words: Keywords = {
    real: "double",
    integer: "int",
    math: "",
    abs: "fabs",
    infinity: "HUGE_VAL",
    truncate: (value) => `(int)(${value})`,
    uniform: "uniform(state)",
    logDensity: `${name}_log_density`,
  };
  // The constants are inside the functions that use them, so that several samplers can share a file.
  const constantsWhere = (wanted: RegExp): string =>
    constants(plan, (type, name, isList) => `static const ${type} ${name}${isList ? "[]" : ""}`, "{}", wanted);
  const usage = `Call ${name}_sample(uniform, state), where uniform(state) returns a uniform in [0, 1). It returns NaN if ${FAILURE}. Link with -lm.`;
  const formula = writeFormula(plan.logDensity, syntax());
  const main = `
int main(void) {
  int passed = ${name}_self_check();
  puts(passed ? "self-check passed" : "self-check FAILED");
  return !passed;
}
`;
  return `${blockComment(plan.heading(usage))}
#include <math.h>${plan.main ? "\n#include <stdio.h>" : ""}

static double ${name}_log_density(double x) {
${indented(2, [...(plan.logDensity.kind === "number" ? ["(void)x;"] : []), ...formulaBody(formula, words)])}
}

${blockComment(TABLE_NOTES)}
double ${name}_sample(double (*uniform)(void *), void *state) {
${indented(2, [constantsWhere(/^(?!CHECK)/), "", samplingLoop(plan, words)])}
  return NAN;
}

static double ${name}_check_uniform(void *state) {
  double *seed = (double *)state;
  *seed = fmod(${MULTIPLIER} * *seed, ${MODULUS});
  return *seed / ${MODULUS};
}

/* Returns 1 if this machine gives the values that wasmonte gave, and otherwise 0. */
int ${name}_self_check(void) {
${indented(2, [constantsWhere(/^CHECK|TOLERANCE/), "double seed = 1;"])}
${indented(2, checkingLoop(words, `${name}_sample(${name}_check_uniform, &seed)`, "return 0"))}
  return 1;
}
${plan.main ? main : ""}`;
}
