import { describe, expect, test } from "vitest";
import { compileExpressions, parseExpression } from "../../src/expression/index.js";
import { withKernel } from "../../src/kernel/kernel.js";

const parse = (text) => parseExpression(text, { variables: ["x", "y"], field: "value" });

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
});
