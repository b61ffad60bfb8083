import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileExpressions } from "../../src/expression/index.js";
import { lower } from "../../src/expression/lower.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { fixture } from "../support/fixtures.js";
import { EVERY_OPERATION, EXACT, parse, reference, trees, valueOf } from "./trees.js";

const POINTS = [0.3, -1.7, 2, 0, 1e-310, -40, 800, Infinity, -Infinity, NaN, 0.999];

/** Runs a program over arrays, writing its results over its inputs. */
function inPlace(program, ...arrays) {
  const count = arrays[0].length;
  return withKernel((kernel) => {
    const addresses = arrays.map((array) => kernel.copyIn(array));
    program.evaluateBlock(kernel, addresses, addresses, count);
    return addresses.map((address) => [...kernel.copyOut(address, count)]);
  });
}

describe("a compiled program", () => {
  test("writes several results over its inputs, across strips", () => {
    const xs = Array.from({ length: 777 }, (_, i) => i / 7);
    const ys = xs.map((x) => 3 - x);
    expect(inPlace(compileExpressions([parse("y"), parse("x")], ["x", "y"]), xs, ys)).toEqual([ys, xs]);
    const program = compileExpressions([parse("max(x*y, 2, -x)"), parse("x*y > 0 ? exp(-x^2) : 5")], ["x", "y"]);
    const [first, second] = inPlace(program, xs, ys);
    expect(first).toEqual(xs.map((x, i) => Math.max(x * ys[i], 2, -x)));
    expect(second).toEqual(xs.map((x, i) => (program.evaluate(x, ys[i]), program.result(1))));
    expect(second[7]).toBeCloseTo(Math.exp(-1), 15);
  });

  test("agrees with a plain evaluator", () => {
    fc.assert(
      fc.property(trees(Object.keys(EXACT)), fc.constantFrom(...POINTS), (tree, x) => {
        // Adding zero hides the sign of a zero, which dropping "+ 0" may change.
        expect(valueOf(tree, x, 0.7) + 0).toBe(reference(tree, { x, y: 0.7 }) + 0);
      }),
      { seed: 3, numRuns: 1000 },
    );
  });

  test("gives the same bits for a block as for a point", () => {
    const ys = POINTS.toReversed();
    fc.assert(
      fc.property(trees(EVERY_OPERATION), (tree) => {
        const program = compileExpressions(tree, ["x", "y"]);
        const [block] = inPlace(program, POINTS, ys);
        expect(block).toEqual(POINTS.map((x, i) => program.evaluate(x, ys[i])));
        const inKernel = (kernel) =>
          kernel.wasm.expressionAtPoint(program.address(kernel), kernel.copyIn([POINTS[0], ys[0]]));
        expect(withKernel(inKernel)).toBe(block[0]);
      }),
      { seed: 4, numRuns: 1000 },
    );
  });

  test("has the elementary functions of Math", () => {
    const names = [...EVERY_OPERATION.filter((name) => name in Math), "pow"];
    for (const name of names) {
      const tree = parse(Math[name].length === 2 ? `${name}(x, y)` : `${name}(x)`);
      for (const x of [-0.4, 0.3, 1.7, 8]) {
        const [ours, theirs] = [valueOf(tree, x, 2.5), Math[name](x, 2.5)];
        expect(Object.is(ours, theirs) || Math.abs(ours / theirs - 1) < 1e-15, `${name}(${x})`).toBe(true);
      }
    }
    for (const exponent of [-9, -8, -3, -1, -0.5, 0, 0.5, 2, 5, 7]) {
      expect(valueOf(parse(`x^${exponent}`), 1.3) / 1.3 ** exponent).toBeCloseTo(1, 14);
    }
  });

  test.each(Object.entries(fixture("expression-functions").values))("gives %s", (text, value) => {
    expect(valueOf(parse(text)) / value).toBeCloseTo(1, 13);
  });

  test("folds constants and computes a repeated part once", () => {
    const { steps } = lower([parse("exp(x*sqrt(2 + 2)) + exp(x*2)"), parse("x*2")]);
    expect(steps.map((step) => step.operation)).toEqual(["*", "exp", "+"]);
  });
});
