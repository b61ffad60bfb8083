// The statements that C, Java and JavaScript have in common.
import type { WrittenFormula, Syntax } from "./formula.js";
import type { CodePlan } from "./plan.js";
import { decimal, indented, listLines } from "./text.js";

/** The words in which the three differ. */
export interface Keywords {
  /** What declares a variable of each type. */
  real: string;
  integer: string;
  /** What comes before the name of a mathematical function. */
  math: string;
  abs: string;
  infinity: string;
  truncate(value: string): string;
  /** The expression for the next uniform. */
  uniform: string;
  logDensity: string;
}

export const BRACES_SYNTAX: Pick<Syntax, "finite" | "temporary" | "logic" | "choice"> = {
  finite: decimal,
  temporary: (index) => `t${index}`,
  logic: { "!=": "!=", and: "&&", or: "||" },
  choice: "($0 ? $1 : $2)",
};

export function blockComment(lines: readonly string[]): string {
  return ["/*", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
}

/** The plan's constants whose names are `wanted`. `declare` gives what comes before the `=`. */
export function constants(
  { integers, reals, guide, tables }: CodePlan,
  declare: (type: "int" | "double", name: string, isList: boolean) => string,
  [open, close]: string,
  wanted = /./,
): string {
  const list = (items: string[]): string => `${open}\n${indented(2, listLines(items))}\n${close}`;
  const define = <T>(type: "int" | "double", values: Record<string, T>, write: (value: T) => string): string[] =>
    Object.entries(values)
      .filter(([name]) => wanted.test(name))
      .map(([name, value]) => `${declare(type, name, Array.isArray(value))} = ${write(value)};`);
  return [
    ...define("int", integers, String),
    ...define("double", reals, decimal),
    ...define("int", { GUIDE: guide }, (cells) => list(cells.map(String))),
    ...define("double", tables, (values) => list(values.map(decimal))),
  ].join("\n");
}

export function formulaBody({ assignments, result }: WrittenFormula, { real }: Keywords): string[] {
  return [...assignments.map(([name, value]) => `${real} ${name} = ${value};`), `return ${result};`];
}

/** The rejection loop. The statement after it is reached only on a failure. */
export function samplingLoop(
  { logarithmic }: CodePlan,
  { real, integer, math, truncate, uniform, logDensity, infinity }: Keywords,
): string {
  return `for (${integer} trial = 0; trial < MAX_TRIALS; trial++) {
  ${real} u = ${uniform};
  ${integer} j = GUIDE[${truncate("u * CELLS")}];
  while (ENDS[j + 1] <= u) j++;
  ${integer} i = j % PIECES;
  ${real} fraction = j < PIECES ? SQUEEZE[i] : 1 - SQUEEZE[i];
  ${real} level = j < PIECES ? 0 : SQUEEZE[i] + fraction * ${uniform};
  ${real} swept = ((u - ENDS[j]) * AREA / fraction - BEFORE[i]) / HEIGHT[i];
  ${real} z = 1 + BEND[i] * swept;
  if (z <= 0) continue;
  ${real} x = POINT[i] + ${logarithmic ? `(z == 1 ? swept : swept * ${math}log(z) / (z - 1))` : "swept / z"};
  if (j < PIECES) return x < LOWER ? LOWER : x > UPPER ? UPPER : x;
  if (x < LOWER || x > UPPER) continue;
  ${real} t = BEND[i] * (x - POINT[i]);
  ${real} hat = HEIGHT[i] ${logarithmic ? `* ${math}exp(t)` : "/ ((1 - t) * (1 - t))"};
  ${real} density = ${math}exp(${logDensity}(x));
  if (!(density < ${infinity})) continue; /* The formula has overflowed, far out in a tail. */
  if (density > hat * (1 + TOLERANCE)) break;
  if (level * hat < density) return x;
}`;
}

/** Compares the draws that `draw` makes with the engine's, and runs `failure` if one differs. */
export function checkingLoop({ real, integer, abs, logDensity }: Keywords, draw: string, failure: string): string {
  return `for (${integer} k = 0; k < CHECKS; k++) {
  ${real} x = 0;
  for (${integer} n = 0; n < CHECK_STRIDE; n++) x = ${draw};
  if (!(${abs}(x - CHECK_X[k]) <= CHECK_SLACK)) ${failure};
  if (!(${abs}(${logDensity}(CHECK_X[k]) - CHECK_LOG[k]) <= TOLERANCE)) ${failure};
}`;
}

/** The special functions that Java and JavaScript lack. `head` gives the start of a function of `a`. */
export function specialHelpers(head: (name: string) => string, { real, integer }: Keywords): Record<string, string> {
  return {
    logGamma: `/* Reflection, recurrence and Stirling's series. */
${head("logGamma")} {
  if (a < 0) return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * a))) - logGamma(1 - a);
  ${real} product = 1;
  for (; a < 16; a++) product *= a;
  ${real} y = 1 / (a * a);
  ${real} series = (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / a;
  return (a - 0.5) * Math.log(a) - a + 0.9189385332046728 + series - Math.log(product);
}`,
    erfc: `/* A power series near zero, and Laplace's continued fraction beyond. */
${head("erfc")} {
  if (a < 0) return 2 - erfc(-a);
  ${real} rest = a;
  for (${integer} n = 100; n > 0; n--) rest = a < 2 ? a + rest * a * a / (n + 0.5) : a + 0.5 * n / rest;
  ${real} weight = Math.exp(-a * a) / Math.sqrt(Math.PI);
  return a < 2 ? 1 - 2 * weight * rest : weight / rest;
}`,
  };
}
