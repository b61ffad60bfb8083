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

// AS 241 is itself checked against mpmath, and is good to a few parts in 10^16.
test("the tabulated normal quantile agrees with AS 241 at nodes, between them and beyond the table", () => {
  const areas = [...createRng({ seed: 1 }).fill(new Float64Array(20_001))].map((u) => 2 ** (-1 - 16 * u));
  for (let octave = 2; octave < 17; octave++) {
    for (let step = 0; step < 64; step++)
      areas.push(2 ** -octave * (1 + step / 64), 2 ** -octave * (1 + step / 64 - 1e-15));
  }
  const uniforms = [0.5 - 1e-12, 0.5 + 1e-16, 1e-300, ...areas, ...areas.map((area) => 1 - area)];
  const [got, expected] = ["tabulatedNormalQuantiles", "normalQuantileBlock"].map((name) => apply(name, uniforms));
  expect(Math.max(...got.map((x, i) => Math.abs(x / expected[i] - 1)))).toBeLessThan(2e-15);
  expect(apply("tabulatedNormalQuantiles", [0, 0.5, 1])).toEqual([-Infinity, 0, Infinity]);
});

// Each size of move has a method of its own, and a run of rows goes from one to another.
test.each([0.001, 0.03, 0.045, 0.12, 0.5])("a sum of exponentials is right for moves of %f", (deviation) => {
  for (const [rows, count] of [
    [1, 2],
    [2, 256],
    [3, 256],
    [64, 256],
    [65, 100],
    [9, 7],
  ]) {
    const moves = normal({ sd: deviation }).sample(createRng({ seed: rows }), rows * count);
    const [logs, expected] = [new Float64Array(count), new Float64Array(count)];
    const sums = withKernel((kernel) => {
      const [matrix, out] = [allocateRows(kernel, rows), allocateRows(kernel)];
      for (let row = 0; row < rows; row++) {
        logs.forEach((_, lane) => (expected[lane] += Math.exp((logs[lane] += moves[row * count + lane]))));
        kernel.writeAll(rowAt(matrix, row), logs);
      }
      kernel.wasm.sumExpRows(matrix, kernel.copyInWords([...Array(rows).keys()]), rows, out, count);
      return kernel.copyOut(out, count);
    });
    expect(Math.max(...sums.map((sum, lane) => Math.abs(sum / expected[lane] - 1)))).toBeLessThan(4e-15);
  }
});
