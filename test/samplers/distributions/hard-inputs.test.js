// Inputs that have hung other libraries, or cost them their digits.
import { describe, expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { distribution } from "../../../src/samplers/distribution.js";
import * as distributions from "../../../src/samplers/distributions/index.js";
import { meanScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { named } from "./cases.js";

const draw = (sampler, size = 1000) => sampler.sample(createRng({ seed: 1 }), size);

describe("hangs", () => {
  test("shapes near 0 and a huge exponent give their limits", () => {
    expect(new Set(draw(distributions.beta({ alpha: 1e-49, beta: 1e-40 })))).toEqual(new Set([0]));
    expect(new Set(draw(distributions.gamma({ shape: 1e-15 })))).toEqual(new Set([0]));
    expect(new Set(draw(distributions.zipf({ exponent: 10000 })))).toEqual(new Set([1]));
    const coins = draw(distributions.beta({ alpha: 1e-49, beta: 3e-49 }), 1e4);
    expect(new Set(coins)).toEqual(new Set([0, 1]));
    expect(meanScore(coins, 0.25)).toBeLessThan(Z_LIMIT);
  });

  test.each([3e-10, [3e-10]])("binomial(16000000, %j) returns on the largest uniform", (p) => {
    const k = distributions.binomial({ n: 16e6, p }).sample(createRng({ source: () => 1 - 2 ** -53 }));
    // P(X > 5) is 1.7e-17, and P(X > 4) is 2.1e-14.
    expect([5, 6]).toContain(k);
  });

  test.each(
    named([
      { type: "normal", method: "polar" },
      { type: "poisson", mean: 1e6 },
      { type: "binomial", n: 1e6, p: 0.5 },
      { type: "hypergeometric", population: 1e7, successes: 5e6, draws: 1e6 },
      { type: "truncatedNormal", min: 1 },
      { type: "truncatedNormal", min: -1, max: 1 },
      { type: "vonMises", kappa: 3 },
      { type: "generalizedInverseGaussian", lambda: 1, chi: 1, psi: 1 },
    ]),
  )("%s gives up on a constant source", (_, spec) => {
    expect(() => distribution(spec).sample(createRng({ source: () => 1 - 2 ** -53 }))).toThrow(refusal("stuck-source"));
  });
});

describe("cancellation", () => {
  test.each([800, 1e15])("Poisson with mean %d has the right mean and variance", (mean) => {
    for (const sampler of [
      distributions.poisson({ mean }),
      distributions.poisson({ mean: new Float64Array(2e5).fill(mean) }),
    ]) {
      const deviations = draw(sampler, 2e5).map((k) => k - mean);
      expect(meanScore(deviations, 0)).toBeLessThan(Z_LIMIT);
      expect(
        meanScore(
          deviations.map((d) => d * d),
          mean,
        ),
      ).toBeLessThan(Z_LIMIT);
    }
  });

  test.each([
    [10, 11],
    [100, 101],
  ])("the normal on [%d, %d] is the mirror image of that on the other side", (min, max) => {
    const [right, left] = [
      distributions.truncatedNormal({ min, max }),
      distributions.truncatedNormal({ min: -max, max: -min }),
    ];
    const values = draw(right);
    expect(values.every((x) => x > min && x < max)).toBe(true);
    expect(draw(left)).toEqual(values.map((x) => -x));
    expect(left.cdf(-values[0])).toBe(right.sf(values[0]));
    expect(left.mean).toBeCloseTo(-right.mean, 11);
  });

  test("a level that a discrete distribution reaches exactly gives that value", () => {
    expect([0.25, 0.75, 0.7500001].map((u) => distributions.binomial({ n: 2, p: 0.5 }).quantile(u))).toEqual([0, 1, 2]);
    expect([0.1, 0.3, 0.7].map((u) => distributions.integer({ min: 1, max: 10 }).quantile(u))).toEqual([1, 3, 7]);
  });

  test("densities at the ends of the support are their limits", () => {
    expect([0.5, 1, 2].map((shape) => distributions.gamma({ shape }).pdf(0))).toEqual([Infinity, 1, 0]);
    expect([0.5, 1, 2].map((shape) => distributions.weibull({ shape }).pdf(0))).toEqual([Infinity, 1, 0]);
    expect(distributions.beta({ alpha: 1, beta: 3 }).pdf(0)).toBeCloseTo(3, 14);
    expect([2.5, -1, Infinity].map((x) => distributions.poisson({ mean: 3 }).pdf(x))).toEqual([0, 0, 0]);
  });
});

test.each([
  [{ type: "poisson", mean: 1e306 }, "invalid-argument", "poisson.mean must be a number from 0 to 1e15"],
  [{ type: "poisson", mean: Infinity }, "invalid-argument", "but got Infinity"],
  [{ type: "geometric", p: 1e-17 }, "invalid-argument", "geometric.p must be a number from 1e-14 to 1"],
  [{ type: "gamma", shap: 2 }, "unknown-field", 'Did you mean "shape"?'],
  [{ type: "gamma", shape: NaN }, "invalid-argument", "gamma.shape"],
  [{ type: "uniform", min: 1, max: 1 }, "invalid-argument", "uniform.max"],
  [{ type: "truncatedNormal", min: Infinity }, "invalid-argument", "truncatedNormal.max"],
  [{ type: "truncatedNormal", min: 1e13 }, "limit-exceeded", "truncatedNormal.sd"],
  [{ type: "triangular", min: 0, mode: 2, max: 1 }, "invalid-argument", "triangular.mode"],
  [{ type: "hypergeometric", population: 5, successes: 6, draws: 1 }, "invalid-argument", "at most population"],
  [{ type: "negativeBinomial", successes: 1e9, p: 1e-9 }, "limit-exceeded", "Raise p"],
  [{ type: "burr", c: 0.1, k: 0.1 }, "limit-exceeded", "Raise c or k"],
  [{ type: "stable", alpha: 1 + 1e-9, beta: 1 }, "invalid-argument", "stable.alpha"],
  [{ type: "generalizedHyperbolic", lambda: 1, alpha: 1, beta: 1 }, "invalid-argument", "smaller in size than alpha"],
  [{ type: "generalizedLambda", lambda1: 0, lambda2: 1, lambda3: -1, lambda4: 1 }, "invalid-argument", "lambda3"],
  [{ type: "truncated", of: { type: "stable", alpha: 1.5 }, min: 0 }, "invalid-argument", "has a quantile"],
  [{ type: "truncated", of: { type: "exponential" }, max: -1 }, "limit-exceeded", "has probability 0"],
  [{ type: "truncated", of: { type: "poisson", mean: 3 }, min: 1.2, max: 1.8 }, "limit-exceeded", "has probability 0"],
  [{ type: "truncated", of: { type: "normal" }, min: 1, max: 1 + 1e-9 }, "limit-exceeded", "Widen it"],
])("%j is refused", (spec, code, message) => {
  expect(() => distribution(spec)).toThrow(refusal(code, message));
});

test("a distribution's functions refuse what is not a number, or not a probability", () => {
  const sampler = distributions.normal();
  for (const name of ["pdf", "logPdf", "cdf", "sf", "quantile"]) {
    for (const x of [NaN, "1", undefined]) expect(() => sampler[name](x)).toThrow(refusal("invalid-argument"));
  }
  expect(() => sampler.quantile(1.5)).toThrow(refusal("invalid-argument", "u must be a number from 0 to 1"));
});

test("a truncation of truncations is the innermost interval", () => {
  let spec = { type: "normal" };
  for (let depth = 0; depth < 40; depth++) spec = { type: "truncated", of: spec, min: -3 + depth / 100 };
  expect(distribution(spec).cdf(0)).toBeCloseTo(distributions.truncatedNormal({ min: -2.61 }).cdf(0), 13);
});
