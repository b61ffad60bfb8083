import fc from "fast-check";
import { expect, test } from "vitest";
import { logOf, printExpression } from "../../src/expression/index.js";
import { parse, trees, valueOf } from "./trees.js";

test.each([
  ["1e-200*exp(-x^2/2)", 100, -200 * Math.LN10 - 5000],
  ["x^500*exp(-x)", 1000, 500 * Math.log(1000) - 1000],
  ["1/(exp(x) + exp(-x) + 1)", -2000, -2000],
  ["exp(x)/(1 + exp(x))^2", 900, -900],
  ["x^3/(exp(x) - 1)", 2, Math.log(8 / Math.expm1(2))],
  ["1/(exp(x) - 1)", 1000, -1000],
  ["1/expm1(x)", 1000, -1000],
  ["expm1(x)/x", -1e-20, 0],
  ["x/sinh(x)", -1000, Math.log(2000) - 1000],
  ["exp(-x) - exp(-2*x)", 1000, -1000],
  ["exp(x) - exp(x)", -Infinity, -Infinity],
  ["1 - normalCdf(x)", 10, -53.23128515051247],
  ["1/cosh(x)", 1000, Math.LN2 - 1000],
  ["x*exp(-x) + exp(-2*x)", 1000, Math.log(1000) - 1000],
  ["x < 0 ? 0 : exp(-x)", 1000, -1000],
  ["2^x/gamma(x + 1)", 3, Math.log(8 / 6)],
  ["(x - 1)*(x - 2)", 0, Math.LN2],
  ["x^0*x^x", 0, 0],
  ["x*exp(-x)", 0, -Infinity],
  ["(x > 0)*x*exp(-x)", -1, -Infinity],
  ["max(0, 1 - x^2)*(2 - x)", 3, -Infinity],
])("the logarithm of %s at %d", (text, x, expected) => {
  expect(valueOf(logOf(parse(text)), x)).toBeCloseTo(expected, 10);
});

test("the logarithm of a negative value is NaN, however small the value", () => {
  for (const text of ["x*exp(-x^2)", "-exp(x)", "x^3", "1/x", "exp(x) - 1", "sinh(x)"])
    expect(valueOf(logOf(parse(text)), -100)).toBeNaN();
});

test("the symbolic logarithm agrees with the logarithm of the value", () => {
  const operations =
    "* / + - ^ negate abs sqrt exp expm1 sinh cosh log log1p min max if < sin gamma erfc normalCdf".split(" ");
  fc.assert(
    fc.property(trees(operations), fc.constantFrom(-1.3, 0.4, 2.2), (tree, x) => {
      const value = valueOf(tree, x, 0.7);
      fc.pre(Math.abs(value) > 1e-6 && Math.abs(value) < 1e100);
      const ours = valueOf(logOf(tree), x, 0.7);
      if (value < 0) expect(ours, printExpression(tree)).toBeNaN();
      else expect(ours, printExpression(tree)).toBeCloseTo(Math.log(value), 8);
    }),
    { seed: 6, numRuns: 1500 },
  );
});
