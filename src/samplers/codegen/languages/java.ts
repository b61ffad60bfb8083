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
  real: "double",
  integer: "int",
  math: "Math.",
  abs: "Math.abs",
  infinity: "Double.POSITIVE_INFINITY",
  truncate: (value) => `(int) (${value})`,
  uniform: "uniform.getAsDouble()",
  logDensity: "logDensity",
};

function syntax(): Syntax {
  return {
    ...BRACES_SYNTAX,
    language: "Java",
    infinity: WORDS.infinity,
    notANumber: "Double.NaN",
    functions: {
      ...sameNames("min max abs floor ceil sqrt exp expm1 log log1p log10", "Math."),
      ...sameNames("sin cos tan asin acos atan atan2 sinh cosh tanh", "Math."),
      ...sameNames("logGamma erfc"),
      "^": "Math.pow($0, $1)",
      sign: "Math.signum($0)",
    },
    helpers: specialHelpers((name) => `private static double ${name}(double a)`, WORDS),
  };
}

/** Java 8. The class is not public, so its file may have any name. */
export function writeJava(plan: CodePlan): string {
  const name = `${plan.name.replace(/(?:^|_+)(.?)/g, (_, letter: string) => letter.toUpperCase())}Sampler`;
  const usage = `Call ${name}.sample(uniform), where uniform gives uniforms in [0, 1), as random::nextDouble does.`;
  const formula = writeFormula(plan.logDensity, syntax());
  const main = `public static void main(String[] arguments) {
  boolean passed = selfCheck();
  System.out.println(passed ? "self-check passed" : "self-check FAILED");
  System.exit(passed ? 0 : 1);
}`;
  const members = [
    `${blockComment(TABLE_NOTES)}
${constants(plan, (type, name, isList) => `private static final ${type}${isList ? "[]" : ""} ${name}`, "{}")}`,
    ...formula.helpers,
    `private static double logDensity(double x) {
${indented(2, formulaBody(formula, WORDS))}
}`,
    `static double sample(DoubleSupplier uniform) {
${indented(2, samplingLoop(plan, WORDS))}
  throw new IllegalStateException("${FAILURE}");
}`,
    `/* Whether this machine gives the values that wasmonte gave. */
static boolean selfCheck() {
  double[] seed = {1};
  DoubleSupplier uniform = () -> (seed[0] = ${MULTIPLIER} * seed[0] % ${MODULUS}) / ${MODULUS};
${indented(2, checkingLoop(WORDS, "sample(uniform)", "return false"))}
  return true;
}`,
    ...(plan.main ? [main] : []),
  ];
  return `${blockComment(plan.heading(usage))}
import java.util.function.DoubleSupplier;

final class ${name} {
${indented(2, members.join("\n\n"))}
}
`;
}
