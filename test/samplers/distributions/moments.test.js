import { expect, test } from "vitest";
import { distribution } from "../../../src/samplers/distribution.js";
import * as laws from "../../../src/samplers/distributions/index.js";
import { fixture } from "../../support/fixtures.js";

function expectMoments(law, mean, variance, tolerance = 1e-9) {
  expect(Math.abs(law.mean - mean)).toBeLessThanOrEqual(tolerance * Math.abs(mean));
  expect(Math.abs(law.variance - variance)).toBeLessThanOrEqual(tolerance * variance);
}

test.each(fixture("distribution-moments"))("$source", ({ spec, mean, variance }) => {
  expectMoments(distribution(spec), mean, variance);
});

test("a variance that is tiny beside the mean keeps its digits", () => {
  expectMoments(laws.generalizedGamma({ shape: 1e12, power: 1 }), 1e12, 1e12, 1e-13);
  expectMoments(laws.truncatedNormal({ min: 1e4 }), 1e4 + 1e-4, 1e-8 - 6e-16, 1e-7);
  expect(laws.vonMises({ kappa: 0 }).variance).toBeCloseTo(Math.PI ** 2 / 3, 10);
});

test("moments that diverge are infinite, and those that do not exist are NaN", () => {
  const moments = (law) => [law.mean, law.variance];
  expect(moments(laws.cauchy())).toEqual([NaN, NaN]);
  expect(moments(laws.studentT({ df: 2 }))).toEqual([0, Infinity]);
  expect(moments(laws.pareto({ shape: 1 }))).toEqual([Infinity, Infinity]);
  expect(moments(laws.zipf({ exponent: 2 }))).toEqual([Infinity, Infinity]);
  expect(moments(laws.truncated({ of: laws.cauchy(), min: 0 }))).toEqual([Infinity, Infinity]);
  expect(moments(laws.truncated({ of: laws.cauchy() }))).toEqual([NaN, NaN]);
  expect(laws.truncated({ of: laws.pareto({ shape: 2 }), min: 3 }).variance).toBe(Infinity);
  expect(laws.truncated({ of: laws.zipf({ exponent: 2.5 }), min: 3 }).variance).toBe(Infinity);
});

test("truncated laws have the moments of their closed forms", () => {
  expectMoments(laws.truncated({ of: laws.exponential({ rate: 2 }), min: 100 }), 100.5, 0.25);
  const barelyFinite = laws.pareto({ shape: 2.01, scale: 3 });
  expectMoments(laws.truncated({ of: laws.pareto({ shape: 2.01 }), min: 3 }), barelyFinite.mean, barelyFinite.variance);
  const mean = 3 / -Math.expm1(-3);
  expectMoments(laws.truncated({ of: laws.poisson({ mean: 3 }), min: 1 }), mean, mean * (4 - mean));
  expectMoments(laws.truncated({ of: laws.geometric({ p: 1e-5 }), min: 11 }), 10 + 1e5, 1e10 - 1e5);
  expectMoments(laws.truncated({ of: laws.integer({ min: 1, max: 10 }), max: 6 }), 3.5, 35 / 12);
  expectMoments(laws.truncated({ of: laws.poisson({ mean: 1e11 }), min: 1 }), 1e11, 1e11);
});
