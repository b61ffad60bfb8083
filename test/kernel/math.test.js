import { expect, test } from "vitest";
import { mapInBlocks } from "../../src/kernel/blocks.js";
import { withKernel } from "../../src/kernel/kernel.js";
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
