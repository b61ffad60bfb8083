import { describe, expect, test } from "vitest";
import {
  createRng,
  coneTdr,
  gars,
  importanceResample,
  mcmc,
  normal,
  perfectSlice,
  pinv,
  polyhedralTdr,
  priorRejection,
  ratioOfUniforms,
  tdr,
  uniform,
} from "../../../src/index.js";
import { expectNear, INLINE } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

function expectMean(sampler, mean, variance) {
  const values = sampler.sample(createRng({ seed: 1 }), 20_000);
  const value = values.reduce((sum, x) => sum + x) / values.length;
  expectNear({ value, stdError: Math.sqrt(variance / values.length) }, mean);
}

const cliffAt = (place) => [{ code: "density-cliff", message: expect.stringContaining(`drops to zero at ${place}`) }];

/** Exponential with mean 1,000 on the right, but zero from 709.8 on, where half of the mass is still to come. */
const overflowing = (x) => 0.999 * x - Math.log(1 + Math.exp(x));
/** −|x| / 1000, until sinh overflows at 710.5. */
const CUT_OFF = "-0.001*abs(asinh(sinh(x)))";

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

  test("warns of a function that overflows, and not of one that means its edge", () => {
    expect(method({ logPdf: overflowing }).info.warnings).toEqual(cliffAt("x = 709.78"));
    expect(method({ logPdf: overflowing, domain: [null, 700] }).info.warnings).toEqual([]);
    for (const pdf of [(x) => (x > 0 && x < 2.5 ? 1 : 0), (x) => Math.sqrt(Math.max(0, 2 - x * x))]) {
      expect(method({ pdf }).info.warnings).toEqual([]);
    }
  });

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

test.each([
  ["gars", () => gars({ terms: [{ potential: "t^0.001", of: "exp(x)" }], domain: [0, 5000] })],
  [
    "gars with a factor",
    () => gars({ terms: [{ potential: "0.001*log(1 + t)", of: "exp(x)" }], factor: normal({ sd: 500 }) }),
  ],
  [
    "priorRejection",
    () => priorRejection({ terms: [{ potential: "0.001*log(1 + t)", of: "exp(x)" }], prior: normal({ sd: 500 }) }),
  ],
  ["perfectSlice", () => perfectSlice({ logPdf: CUT_OFF, domain: [0, 2000] })],
  ["adaptive tdr", () => tdr({ logPdf: CUT_OFF, adaptive: true, mode: 0 }).sample(createRng({ seed: 1 }), 1000)],
  ...[coneTdr, polyhedralTdr].map((method) => [
    method.name,
    () =>
      method({
        logPdf: "-exp(x1)^0.001 - x2^2",
        dimension: 2,
        domain: [
          [0, 5000],
          [null, null],
        ],
      }),
  ]),
])("%s refuses a formula that floating point cuts off", (_, build) => {
  expect(build).toThrow(refusal("invalid-density", "drops to zero"));
});

test("an edge that is meant, or that the prior never reaches, is no fault", () => {
  expect(() => gars({ terms: [{ potential: "t^2 - log(t < 0.123)" }] })).not.toThrow();
  expect(() =>
    priorRejection({ terms: [{ potential: "0.001*log(1 + t)", of: "exp(x)" }], prior: normal() }),
  ).not.toThrow();
  const square = [
    [-1, 1],
    [-1, 1],
  ];
  expect(coneTdr({ pdf: "(x1^2 + x2^2 < 1)*exp(-x1^2 - x2^2)", dimension: 2, domain: square }).info.warnings).toEqual(
    [],
  );
});

test.each([coneTdr, polyhedralTdr])("$name warns of a function that overflows", (method) => {
  const { info } = method({
    logPdf: ([x, y]) => overflowing(x) - y * y,
    gradient: ([x, y]) => [1 / (1 + Math.exp(x)) - 0.001, -2 * y],
    dimension: 2,
  });
  expect(info.warnings).toEqual(cliffAt("(709.78"));
});

describe("chains", () => {
  const warningsOf = async (options) => (await mcmc({ start: 1, seed: 1, ...options }, INLINE)).warnings;

  test.each([
    [{ logPdf: overflowing }, "x = 709.78"],
    [{ logPdf: CUT_OFF, method: "random-walk" }, "x = -710.47"],
    [{ logPdf: ([x, y]) => overflowing(x + y) - y * y, start: [0, 0] }, "("],
  ])("warn of a target that floating point cuts off: %#", async (options, place) => {
    expect(await warningsOf(options)).toEqual(cliffAt(place));
  });

  test.each([
    { logPdf: (x) => (x > 0 ? -x : -Infinity) },
    { logPdf: (x) => (Math.abs(x) < 2.5 ? 0 : -Infinity) },
    { logPdf: "log(x1 + x2 < pi) + x1 + x2 - x2^2", start: [0, 0] },
    { logPdf: overflowing, domain: [0, 700] },
  ])("do not warn of an edge that is meant: %#", async (options) => expect(await warningsOf(options)).toEqual([]));

  test("and so does importanceResample", () => {
    const options = { logPdf: overflowing, domain: [0, 5000], proposal: uniform({ max: 5000 }), size: 500 };
    expect(importanceResample(createRng({ seed: 1 }), options).warnings).toEqual(cliffAt("x = 709.78"));
  });
});
