import { expect, test } from "vitest";
import { distribution } from "../../../src/samplers/distribution.js";
import * as distributions from "../../../src/samplers/distributions/index.js";
import { fixture } from "../../support/fixtures.js";

function expectMoments(sampler, mean, variance, tolerance = 1e-9) {
  expect(Math.abs(sampler.mean - mean)).toBeLessThanOrEqual(tolerance * Math.abs(mean));
  expect(Math.abs(sampler.variance - variance)).toBeLessThanOrEqual(tolerance * variance);
}

test.each(fixture("distribution-moments"))("$source", ({ spec, mean, variance }) => {
  expectMoments(distribution(spec), mean, variance);
});

test("a variance that is tiny beside the mean keeps its digits", () => {
  expectMoments(distributions.generalizedGamma({ shape: 1e12, power: 1 }), 1e12, 1e12, 1e-13);
  expectMoments(distributions.truncatedNormal({ min: 1e4 }), 1e4 + 1e-4, 1e-8 - 6e-16, 1e-7);
  expect(distributions.vonMises({ kappa: 0 }).variance).toBeCloseTo(Math.PI ** 2 / 3, 10);
});

test("moments that diverge are infinite, and those that do not exist are NaN", () => {
  const moments = (sampler) => [sampler.mean, sampler.variance];
  expect(moments(distributions.cauchy())).toEqual([NaN, NaN]);
  expect(moments(distributions.studentT({ df: 2 }))).toEqual([0, Infinity]);
  expect(moments(distributions.pareto({ shape: 1 }))).toEqual([Infinity, Infinity]);
  expect(moments(distributions.zipf({ exponent: 2 }))).toEqual([Infinity, Infinity]);
  expect(moments(distributions.truncated({ of: distributions.cauchy(), min: 0 }))).toEqual([Infinity, Infinity]);
  expect(moments(distributions.truncated({ of: distributions.cauchy() }))).toEqual([NaN, NaN]);
  expect(distributions.truncated({ of: distributions.pareto({ shape: 2 }), min: 3 }).variance).toBe(Infinity);
  expect(distributions.truncated({ of: distributions.zipf({ exponent: 2.5 }), min: 3 }).variance).toBe(Infinity);
});

test("truncated distributions have the moments of their closed forms", () => {
  expectMoments(distributions.truncated({ of: distributions.exponential({ rate: 2 }), min: 100 }), 100.5, 0.25);
  const barelyFinite = distributions.pareto({ shape: 2.01, scale: 3 });
  expectMoments(
    distributions.truncated({ of: distributions.pareto({ shape: 2.01 }), min: 3 }),
    barelyFinite.mean,
    barelyFinite.variance,
  );
  const mean = 3 / -Math.expm1(-3);
  expectMoments(distributions.truncated({ of: distributions.poisson({ mean: 3 }), min: 1 }), mean, mean * (4 - mean));
  expectMoments(distributions.truncated({ of: distributions.geometric({ p: 1e-5 }), min: 11 }), 10 + 1e5, 1e10 - 1e5);
  expectMoments(distributions.truncated({ of: distributions.integer({ min: 1, max: 10 }), max: 6 }), 3.5, 35 / 12);
  expectMoments(distributions.truncated({ of: distributions.poisson({ mean: 1e11 }), min: 1 }), 1e11, 1e11);
});
