import { expect, test } from "vitest";
import { createRng, normal } from "../../src/index.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { allocateRows, rowAt } from "../../src/kernel/rows.js";
import { mapInBlocks } from "../support/blocks.js";
import { fixture } from "../support/fixtures.js";

const reference = fixture("elementary");
const apply = (name, x) => [...mapInBlocks(Float64Array.from(x), ({ wasm }, at, count) => wasm[name](at, at, count))];
const ulps = (got, value, remainder) =>
  Math.abs(got - value - remainder) / 2 ** (Math.floor(Math.log2(Math.abs(value))) - 52);

test.each(["exp", "log"])("%s is within 2 ulp", (name) => {
  const got = apply(
    `${name}Block`,
    reference[name].map(([x]) => x),
  );
  expect(Math.max(...reference[name].map(([, value, remainder], i) => ulps(got[i], value, remainder)))).toBeLessThan(2);
});

test("exp and log at the edges", () => {
  expect(apply("expBlock", [0, -Infinity, -746, -745, 710, Infinity, NaN])).toEqual([
    1,
    0,
    0,
    5e-324,
    Infinity,
    Infinity,
    NaN,
  ]);
  expect(apply("logBlock", [1, 0, -0, -1, Infinity, -Infinity, NaN])).toEqual([
    0,
    -Infinity,
    -Infinity,
    NaN,
    Infinity,
    NaN,
    NaN,
  ]);
});

test("sine and cosine are within 2 ulp, next to their zeros too", () => {
  const rows = reference.sinCosOfTurns;
  const [cosines, sines] = withKernel((kernel) => {
    const arrays = [kernel.filled(rows.length, 1), kernel.copyIn(rows.map(([turns]) => turns))];
    kernel.wasm.polarToCartesian(...arrays, rows.length);
    return arrays.map((array) => kernel.copyOut(array, rows.length));
  });
  const errors = rows.flatMap((row, i) => [ulps(sines[i], row[1], row[2]), ulps(cosines[i], row[3], row[4])]);
  expect(Math.max(...errors)).toBeLessThan(2);
});

test.each([0.01, 0.1, 0.2, 5])(
  "a sum of exponentials along walks with steps of %d is right to rounding",
  (deviation) => {
    const rows = 300;
    for (const count of [255, 256]) {
      const moves = normal({ sd: deviation }).sample(createRng({ seed: 1 }), rows * count);
      for (let i = count; i < moves.length; i++) moves[i] += moves[i - count];
      const sums = withKernel((kernel) => {
        const [matrix, steps, out] = [allocateRows(kernel, rows), kernel.allocate(rows), allocateRows(kernel)];
        for (let row = 0; row < rows; row++) {
          kernel.f64.set(moves.subarray(row * count, (row + 1) * count), rowAt(matrix, row) / 8);
          kernel.i32[steps / 4 + row] = row;
        }
        kernel.wasm.sumExpRows(matrix, steps, rows, out, count);
        return kernel.copyOut(out, count);
      });
      const expected = new Float64Array(count);
      moves.forEach((x, i) => (expected[i % count] += Math.exp(x)));
      expect(Math.max(...sums.map((sum, lane) => Math.abs(sum / expected[lane] - 1)))).toBeLessThan(1e-14);
    }
  },
);
