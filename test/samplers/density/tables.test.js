import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRng, discrete, empirical, tabulated } from "../../../src/index.js";
import { chiSquaredScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

function tally(values, size) {
  const counts = new Array(size).fill(0);
  for (const value of values) counts[value]++;
  return counts;
}

describe.each(["alias", "guide"])("discrete by %s", (method) => {
  test.each([
    ["Gentle's weights", [0.3, 0.05, 0.2, 0.4, 0.05]],
    ["1533 equal weights", new Array(1533).fill(1 / 1533)],
    ["a harmonic series", Float64Array.from({ length: 1000 }, (_, i) => 1 / (i + 1))],
    ["huge weights", [1e300, 5e299, 1e300]],
    ["subnormal weights", [5e-324, 1e-323]],
  ])("draws %s in proportion", (_, weights) => {
    const total = weights.reduce((a, b) => a + b);
    const shares = [...weights].map((weight) => weight / total);
    for (const generator of ["xoshiro256++x4", "mrg32k3a"]) {
      const values = discrete({ weights, method }).sample(createRng({ generator, seed: 1 }), 200_000);
      expect(chiSquaredScore(tally(values, weights.length), shares)).toBeLessThan(Z_LIMIT);
    }
  });

  test("never draws a weight of zero, even on the extreme uniforms", () => {
    const weight = fc.oneof(
      fc.constant(0),
      fc.constantFrom(0.1, 1e-20, 1 / 3, 7),
      fc.double({ min: 0, max: 1, noNaN: true }),
    );
    const property = fc.property(fc.array(weight, { minLength: 1, maxLength: 40, size: "max" }), (weights) => {
      fc.pre(weights.some((w) => w > 0));
      const sampler = discrete({ weights, method });
      const sources = [2 ** -53, 0.25, 0.5, 1 - 2 ** -53].map((u) => createRng({ source: () => u }));
      const values = [createRng({ seed: 1 }), ...sources].flatMap((rng) => [...sampler.sample(rng, 50)]);
      return [...values, sampler.quantile(0), sampler.quantile(1)].every((index) => weights[index] > 0);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test("keeps values with their weights, in any order", () => {
    const sampler = discrete({ weights: [1, 2, 0, 5], values: [2, 0, 3, 1], method });
    const counts = tally(sampler.sample(createRng({ seed: 1 }), 50_000), 3);
    expect(chiSquaredScore(counts, [2 / 8, 5 / 8, 1 / 8])).toBeLessThan(Z_LIMIT);
    expect([0.25, 0.26, 0.875, 0.9].map((u) => sampler.quantile(u))).toEqual([0, 1, 1, 2]);
    expect([-1, 0, 1.5, 9].map((x) => sampler.cdf(x))).toEqual([0, 0.25, 0.875, 1]);
    expectRepeatable(sampler);
  });
});

test("a later change to the caller's array changes nothing", () => {
  const weights = Float64Array.of(1, 0);
  const sampler = discrete({ weights, method: "guide" });
  weights.reverse();
  expect(sampler.quantile(0.5)).toBe(0);
});

describe("empirical", () => {
  const data = [7, 1, 3, 3, 10];

  test("has the quantiles of the data", () => {
    const sampler = empirical({ data });
    expect([0, 0.2, 0.21, 0.6, 0.61, 1].map((u) => sampler.quantile(u))).toEqual([1, 1, 3, 3, 7, 10]);
    expect(sampler.cdf(3)).toBe(0.6);
    expectRepeatable(sampler);
  });

  test("interpolates as numpy.quantile does", () => {
    const sampler = empirical({ data, interpolate: true });
    const expected = [1, 1.8, 3, 4.6, 8.8, 10];
    [0, 0.1, 0.4, 0.6, 0.9, 1].forEach((u, i) => expect(sampler.quantile(u)).toBeCloseTo(expected[i], 13));
    expect(empirical({ data: [4], interpolate: true }).quantile(0.3)).toBe(4);
    expectRepeatable(sampler);
  });
});

test.each([
  [{ x: [0, 1, 3], pdf: [0, 5, 0] }, (x) => (x < 1 ? (x * x) / 3 : 1 - (3 - x) ** 2 / 6)],
  [{ x: [0, 1, 1, 2], pdf: [1, 1, 3, 3] }, (x) => (x < 1 ? x / 4 : (3 * x - 2) / 4)],
  [{ x: [0, 1, 5], cdf: [0, 0.5, 1] }, (x) => (x < 1 ? x / 2 : (x + 3) / 8)],
  [{ x: [-1, 0, 1, 2, 4], counts: [0, 30, 0, 10] }, (x) => 0.75 * Math.min(x, 1) + Math.max(x - 2, 0) / 8],
])("tabulated inverts %o", (options, cdf) => {
  const sampler = tabulated(options);
  for (let u = 0; u <= 1; u += 1 / 64) {
    expect(cdf(sampler.quantile(u))).toBeCloseTo(u, 14);
    expect(sampler.cdf(sampler.quantile(u))).toBeCloseTo(u, 14);
  }
  expect(uniformScore(sampler.sample(createRng({ seed: 1 }), 50_000).map(cdf))).toBeLessThan(Z_LIMIT);
  expectRepeatable(sampler);
});

test.each([
  [discrete, { weights: [] }, "discrete.weights must be an array"],
  [discrete, { weights: [0, 0] }, "at least one positive"],
  [discrete, { weights: [1, -1] }, "discrete.weights[1]"],
  [discrete, { weights: [1, NaN] }, "discrete.weights[1]"],
  [discrete, { weights: [1, "2"] }, "discrete.weights[1]"],
  [discrete, { weights: [1, 2], values: [1] }, "discrete.values.length must be 2"],
  [empirical, { data: [1, Infinity] }, "empirical.data[1]"],
  [tabulated, { x: [0, 1] }, "exactly one of"],
  [tabulated, { x: [0], pdf: [1] }, "at least 2 points"],
  [tabulated, { x: [0, 2, 1], counts: [1, 1] }, "tabulated.x[2] must be at least"],
  [tabulated, { x: [0, 1], counts: [1, 1] }, "tabulated.counts.length must be 1"],
  [tabulated, { x: [1, 1], pdf: [1, 1] }, "some width"],
  [tabulated, { x: [0, 1], cdf: [0, 0.9] }, "tabulated.cdf[1] must be 1"],
  [tabulated, { x: [0, 1], cdf: [0.1, 1] }, "tabulated.cdf[0] must be 0"],
])("%o refuses %o", (factory, options, message) => {
  expect(() => factory(options)).toThrow(refusal("invalid-argument", message));
});
