import { describe, expect, test } from "vitest";
import { createRng, gars, mcmc, pinv, ratioOfUniforms, tdr } from "../../../src/index.js";
import { expectNear, INLINE } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

function expectMean(sampler, mean, variance) {
  const values = sampler.sample(createRng({ seed: 1 }), 20_000);
  const value = values.reduce((sum, x) => sum + x) / values.length;
  expectNear({ value, stdError: Math.sqrt(variance / values.length) }, mean);
}

const POISSON_LIKE = { logPdf: "x*log(170) - log(gamma(x + 1))", domain: [0, null] };

describe.each(Object.entries({ pinv, tdr, ratioOfUniforms }))("%s", (_, method) => {
  // The moments are from mpmath.
  test.each([
    [{ pdf: "x^800/(exp(x) - 1)", domain: [0, null] }, 801, 801],
    [POISSON_LIKE, 170, 170],
    [{ logPdf: "0.999*x - log(1 + exp(x))" }, 999.9967, 1e6],
    [{ logPdf: "0.999*x - log1p(exp(x))" }, 999.9967, 1e6],
    [{ logPdf: "log(normalPdf(x)) + log(normalPdf(x - 76))" }, 38, 0.5],
    [{ pdf: "normalPdf(x - 20)*(1 - normalCdf(x))" }, 9.9505, 0.5],
  ])("samples %j, though a part of it leaves the range of doubles", (density, mean, variance) =>
    expectMean(method(density), mean, variance),
  );

  test("refuses a formula that floating point cuts off", () =>
    expect(() => method({ logPdf: "x/2 + log(1 - tanh(x/3.9))", domain: [0, null] })).toThrow(
      refusal("invalid-density", "drops to zero"),
    ));
});

test("an edge that the formula draws is no fault, and one that rounding draws is named", () => {
  expect(pinv({ pdf: "(x < 2)*exp(x)" }).cdf(1)).toBeCloseTo(Math.exp(-1), 9);
  expect(pinv({ pdf: "max(0, 1 - x^2)^0.01" }).cdf(0)).toBeCloseTo(0.5, 9);
  expect(() => pinv({ pdf: "exp(-0.001*asinh(sinh(x)))", domain: [0, null] })).toThrow(
    refusal("invalid-density", "drops to zero at x = 710."),
  );
});

test("chains and gars take a logarithm apart too", async () => {
  expectNear(await mcmc({ ...POISSON_LIKE, start: 150, seed: 1 }, INLINE), 170);
  expectMean(gars({ terms: [{ potential: "log(1 + exp(t)) - 0.999*t" }] }), 999.9967, 1e6);
});
