import { WasmonteError } from "../errors.js";
import { applyRule } from "./rules.js";
import { build, simplify } from "./simplify.js";
import { type Call, type Expression, foldTree, isNumber, number, type Operation } from "./tree.js";

type Piecewise = "if" | "min" | "max";

/** The partial derivatives of r = operation(a, b) by each operand. Steps and conditions have none. */
const PARTIALS: Record<Exclude<Operation, Piecewise | "digamma">, readonly string[]> = {
  copy: ["1"],
  "+": ["1", "1"],
  "-": ["1", "-1"],
  "*": ["b", "a"],
  "/": ["1/b", "-r/b"],
  negate: ["-1"],
  "<": [],
  "<=": [],
  "==": [],
  "!=": [],
  and: [],
  or: [],
  abs: ["sign(a)"],
  sign: [],
  floor: [],
  ceil: [],
  sqrt: ["0.5/r"],
  "^": ["b*a^(b - 1)", "r == 0 ? 0 : r*log(a)"],
  exp: ["r"],
  expm1: ["exp(a)"],
  log: ["1/a"],
  log1p: ["1/(1 + a)"],
  log2: ["1/log(2)/a"],
  log10: ["1/log(10)/a"],
  logAddExp: ["exp(a - r)", "exp(b - r)"],
  sin: ["cos(a)"],
  cos: ["-sin(a)"],
  tan: ["1 + r^2"],
  asin: ["1/sqrt(1 - a^2)"],
  acos: ["-1/sqrt(1 - a^2)"],
  atan: ["1/(1 + a^2)"],
  atan2: ["b/(a^2 + b^2)", "-a/(a^2 + b^2)"],
  sinh: ["cosh(a)"],
  cosh: ["sinh(a)"],
  tanh: ["1/cosh(a)^2"],
  asinh: ["1/sqrt(a^2 + 1)"],
  acosh: ["1/sqrt(a^2 - 1)"],
  atanh: ["1/(1 - a^2)"],
  gamma: ["r*digamma(a)"],
  logGamma: ["digamma(a)"],
  erf: ["2/sqrt(pi)*exp(-a^2)"],
  erfc: ["-2/sqrt(pi)*exp(-a^2)"],
  normalCdf: ["normalPdf(a)"],
  logNormalCdf: ["exp(-a^2/2 - r)/sqrt(2*pi)"],
  normalQuantile: ["1/normalPdf(r)"],
};

/** Where a branch is flat its term is zero, even if the factor is infinite there, as in sqrt(max(x, 0)). */
function times(factor: Expression, slope: Expression): Expression {
  const product = build("*", factor, slope);
  const mayBeFlat = slope.kind === "call" && slope.operation === "if";
  return mayBeFlat ? build("if", slope, product, number(0)) : product;
}

function chainRule(node: Call, slopes: Expression[]): Expression {
  const {
    operation,
    operands: [a, b],
  } = node;
  if (slopes.every((slope) => isNumber(slope, 0))) return number(0);
  if (operation === "digamma") {
    throw new WasmonteError(
      "unsupported",
      "This needs the derivative of digamma, which the expression language lacks.",
    );
  }
  // Choosing between slopes, rather than weighting them, keeps out a NaN from the branch not taken.
  if (operation === "if") return build("if", a, slopes[1], slopes[2]);
  if (operation === "min") return build("if", build("<=", a, b), slopes[0], slopes[1]);
  if (operation === "max") return build("if", build("<=", b, a), slopes[0], slopes[1]);
  return PARTIALS[operation].reduce((sum, rule, i) => {
    if (isNumber(slopes[i], 0)) return sum;
    const factor = applyRule(rule, node);
    return isNumber(factor, 0) ? sum : build("+", sum, times(factor, slopes[i]));
  }, number(0));
}

/**
 * The derivative by one variable. At a kink it is a value between the two slopes, and at a jump that of one side. `amend`
 * may replace the slope of each part, from the innermost out.
 */
export function differentiate(
  tree: Expression,
  variable: string,
  amend = (_: Call, slope: Expression) => slope,
): Expression {
  return foldTree<Expression>(simplify(tree), (node, slopes) => {
    if (node.kind === "call") return amend(node, chainRule(node, slopes));
    return number(node.kind === "variable" && node.name === variable ? 1 : 0);
  });
}
