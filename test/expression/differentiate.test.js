import fc from "fast-check";
import { expect, test } from "vitest";
import { compileExpressions, differentiate, printExpression } from "../../src/expression/index.js";
import { call, OPERATIONS } from "../../src/expression/tree.js";
import { refusal } from "../support/refusal.js";
import { EVERY_OPERATION, parse, trees, valueOf } from "./trees.js";

const DIFFERENTIABLE = EVERY_OPERATION.filter((operation) => operation !== "digamma");

/** Compares the derivative with a central difference. Returns false where the two step sizes show no smooth function. */
function compare(tree, x, y) {
  const program = compileExpressions(tree, ["x", "y"]);
  const [coarse, fine] = [1e-4, 1e-5].map((h) => (program.evaluate(x + h, y) - program.evaluate(x - h, y)) / (2 * h));
  const scale = 1 + Math.abs(fine) + Math.abs(program.evaluate(x, y));
  const slope = valueOf(differentiate(tree, "x"), x, y);
  if (!(Math.abs(coarse - fine) < 1e-5 * scale && Number.isFinite(scale + slope))) return false;
  expect(Math.abs(slope - fine), printExpression(tree)).toBeLessThan(1e-6 * scale);
  return true;
}

test.each(DIFFERENTIABLE)("the derivative of %s agrees with differences", (operation) => {
  const tree = call(
    operation,
    ...["x/2", "x^2 + 0.1", "3*x"].slice(0, OPERATIONS[operation][0]).map((text) => parse(text)),
  );
  expect([0.6, 2.7].filter((x) => compare(tree, x, 0))).not.toEqual([]);
});

test("derivatives of random expressions agree with differences", () => {
  const samples = fc.sample(trees(DIFFERENTIABLE), { seed: 5, numRuns: 1500 });
  expect(samples.filter((tree) => compare(tree, 0.37, 1.21)).length).toBeGreaterThan(700);
});

test("a derivative is finite where only a careless rule would fail", () => {
  const slope = (text, x, y) => valueOf(differentiate(parse(text), "x"), x, y);
  expect(slope("x^3", -2)).toBe(12);
  expect(slope("x^2", 0)).toBe(0);
  expect(slope("x + sqrt(y)", 1, 0)).toBe(1);
  expect(slope("x > 0 ? sqrt(x) : 2*x", -1)).toBe(2);
  expect(slope("sqrt(max(x, 0))", -1)).toBe(0);
  expect(() => slope("digamma(x)", 1)).toThrow(refusal("unsupported"));
});
