import { describe, expect, test } from "vitest";
import { kernel } from "../../src/kernel/kernel.js";
import { incompleteBeta } from "../../src/numerics/incomplete-beta.js";
import { incompleteGamma } from "../../src/numerics/incomplete-gamma.js";
import * as gamma from "../../src/numerics/log-gamma.js";
import * as normal from "../../src/numerics/normal.js";
import { createRng } from "../../src/random/index.js";
import { mapInBlocks } from "../support/blocks.js";
import { fixture } from "../support/fixtures.js";

const FUNCTIONS = { ...kernel().wasm, ...gamma, ...normal, incompleteBeta, incompleteGamma };
const relativeError = (value, expected) => (value === expected ? 0 : Math.abs(value / expected - 1));

describe("against mpmath", () => {
  test.each(fixture("special-functions").rows)("$function of $arguments", (row) => {
    const value = FUNCTIONS[row.function](...row.arguments);
    if (typeof value === "number") return expect(relativeError(value, row.value)).toBeLessThan(2e-15);
    // A tail is the exponential of a sum, whose rounding grows with its size.
    const tolerance = 4e-14 * (1 - Math.log(Math.min(...row.value)) / 10);
    expect(relativeError(value.lower, row.value[0])).toBeLessThan(tolerance);
    expect(relativeError(value.upper, row.value[1])).toBeLessThan(tolerance);
  });
});

test("the ends and NaN", () => {
  expect([0, 0.5, 1, -0.1, 1.1, NaN].map(normal.normalQuantile)).toEqual([-Infinity, 0, Infinity, NaN, NaN, NaN]);
  expect([-Infinity, 0, Infinity, NaN].map(normal.normalCdf)).toEqual([0, 0.5, 1, NaN]);
  expect([0, -3, 1, 2, Infinity].map((x) => Math.abs(gamma.logGamma(x)))).toEqual([Infinity, Infinity, 0, 0, Infinity]);
});

test("blocks have the bits of single values", () => {
  const uniforms = createRng({ seed: 1 }).fill(new Float64Array(3001));
  uniforms.set([1e-20, 0, 1, 1 - 1e-13], 700);
  const normals = mapInBlocks(uniforms, ({ wasm }, block, count) => wasm.normalQuantileBlock(block, block, count));
  expect(normals).toEqual(uniforms.map(normal.normalQuantile));
  const back = mapInBlocks(normals, ({ wasm }, block, count) => wasm.normalCdfBlock(block, block, count));
  expect(back).toEqual(normals.map(normal.normalCdf));
  expect(Math.max(...back.map((u, i) => relativeError(u, uniforms[i])))).toBeLessThan(5e-14);
});
