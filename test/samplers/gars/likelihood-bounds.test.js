import { expect, it } from "vitest";
import { createRng, likelihoodBounds, normal, poisson, priorRejection } from "../../../src/index.js";
import { fitScore, meanScore, Z_LIMIT } from "../../support/fit.js";
import { bimodal, EXAMPLE_A, LIKELIHOOD } from "../../support/gars-targets.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

const prior = normal({ sd: Math.SQRT2 });
const transform = "sqrt(v) + 1 - log(sqrt(v) + 1)";

it("gives the recomputed bounds of Example 1", () => {
  const expected = {
    lines: 2.880417,
    bisection: 3.77669,
    quadratic: 2.793103,
    transform: 1.688709,
    tangents: 1.608566,
    optimal: 3.783535,
  };
  const bounds = likelihoodBounds({ ...LIKELIHOOD, transform });
  for (const [name, value] of Object.entries(expected)) expect(bounds[name], name).toBeCloseTo(value, 5);
  expect(likelihoodBounds({ ...LIKELIHOOD, bisections: 1 }).bisection).toBeCloseTo(3.69176, 4);
  expect(likelihoodBounds({ ...LIKELIHOOD, bisections: 2 }).bisection).toBeCloseTo(3.76228, 4);
});

it.each([
  ["several cells", { terms: bimodal(1) }, (x) => Math.cosh(5 - x * x) + (10 - Math.exp(x)) ** 2],
  ["no roots", { terms: EXAMPLE_A, domain: [0, null] }, 8.9857],
  ["one term", { terms: [{ potential: "t^2", of: "1 + x^2" }] }, 1],
  [
    "a root at infinity",
    {
      terms: [
        { potential: "t^2", of: "exp(-x)" },
        { potential: "t^2", of: "x" },
      ],
    },
    (x) => Math.exp(-2 * x) + x * x,
  ],
  [
    "concave potentials",
    {
      terms: [
        { potential: "sqrt(abs(t))", of: "x - 1" },
        { potential: "sqrt(abs(t))", of: "exp(x) - 9" },
      ],
    },
    Math.sqrt(Math.log(9) - 1),
  ],
])("bounds a likelihood with %s, and bisection closes the gap", (_, options, exact) => {
  let least = typeof exact === "number" ? exact : Infinity;
  if (least === Infinity) for (let x = 0; x < 3; x += 1e-5) least = Math.min(least, exact(x));
  const { lines, bisection, optimal } = likelihoodBounds({ ...options, bisections: 60 });
  expect(optimal).toBeCloseTo(least, 5);
  expect(bisection).toBeCloseTo(least, 3);
  expect(lines).toBeLessThanOrEqual(bisection + 1e-7);
});

it("leaves out a bound whose assumption fails", () => {
  const terms = [{ potential: "log(1 + t^2)", of: "x - 5" }, { potential: "t^2/100" }];
  expect(likelihoodBounds({ terms })).toMatchObject({
    quadratic: undefined,
    transform: undefined,
    tangents: undefined,
  });
  expect(likelihoodBounds({ terms: [{ potential: "(t^2 - 1)^2" }] })).toMatchObject({
    lines: undefined,
    optimal: expect.closeTo(0, 7),
  });
  expect(() => priorRejection({ terms, prior, bound: "quadratic" })).toThrow(refusal("invalid-argument", "bound"));
  expect(() => priorRejection({ ...LIKELIHOOD, prior, bound: 3.79 })).toThrow(refusal("invalid-argument", "3.7835"));
  expect(() => priorRejection({ terms: [{ potential: "t" }], prior })).toThrow(refusal("invalid-density", "least sum"));
});

it.each([
  [0, 0.00901, 2000],
  [2.89, 0.1621, 20_000],
  [3.77, 0.3908, 50_000],
  ["optimal", 0.3962, 50_000],
  ["tangents", 0.00901 * Math.exp(1.608566), 5000],
])("rejection from the prior with the bound %s has the recomputed acceptance and moments", (bound, rate, size) => {
  const sampler = priorRejection({ ...LIKELIHOOD, prior, bound });
  const values = sampler.sample(createRng({ seed: 1 }), size);
  const { draws, trials } = sampler.info;
  expect(Math.abs(draws / trials - rate)).toBeLessThan(Z_LIMIT * Math.sqrt(rate / trials));
  expect(meanScore(values, -0.03697)).toBeLessThan(Z_LIMIT);
  expect(
    meanScore(
      values.map((x) => (x + 0.03697) ** 2),
      0.623287,
    ),
  ).toBeLessThan(Z_LIMIT);
  expect(fitScore(values, [0], [0.427739])).toBeLessThan(Z_LIMIT);
});

it("takes a discrete prior, and repeats its draws once restored", () => {
  // A Poisson law tilted by exp(−x/2) is a Poisson law.
  const sampler = priorRejection({ terms: [{ potential: "t/2" }], domain: [0, null], prior: poisson({ mean: 3 }) });
  expect(meanScore(sampler.sample(createRng({ seed: 1 }), 20_000), 3 * Math.exp(-0.5))).toBeLessThan(Z_LIMIT);
  expectRepeatable(sampler);
});

it("gives up on a prior that misses the likelihood", () => {
  const sampler = priorRejection({ terms: [{ potential: "t^2", of: "x - 50" }], prior });
  expect(() => sampler.sample(createRng({ seed: 1 }), 1000)).toThrow(refusal("limit-exceeded", "Use gars"));
});
