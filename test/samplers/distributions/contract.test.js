// What every distribution promises, run over all of them.
import { describe, expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { distribution } from "../../../src/samplers/distribution.js";
import { fitScore, Z_LIMIT } from "../../support/fit.js";
import { fixture } from "../../support/fixtures.js";
import { EXAMPLES, named, SWITCHES } from "./cases.js";
import { invertAll, relativeError, scoreAgainst, uError } from "./support.js";

const SIZE = 1e6;
const REFERENCES = [...fixture("distributions"), ...fixture("more-distributions")];
const draws = new Float64Array(SIZE);

test("every distribution has reference values", () => {
  expect(new Set(REFERENCES.map(({ spec }) => spec.type)).size).toBe(EXAMPLES.length);
});

test.each(REFERENCES.map((row) => [JSON.stringify(row.spec), row]))(
  "reference values of %s",
  (_, { spec, x, pdf, cdf }) => {
    const sampler = distribution(spec);
    if (!pdf) return expect(fitScore(sampler.fill(createRng({ seed: 1 }), draws), x, cdf)).toBeLessThan(Z_LIMIT);
    x.forEach((point, i) => {
      expect(relativeError(sampler.pdf(point), pdf[i])).toBeLessThan(1e-9);
      expect(relativeError(Math.exp(sampler.logPdf(point)), pdf[i])).toBeLessThan(1e-9);
      expect(relativeError(sampler.cdf(point), cdf[i])).toBeLessThan(1e-9);
      expect(sampler.sf(point)).toBeCloseTo(1 - cdf[i], 9);
    });
  },
);

test("the test of fit rejects a distribution that is slightly wrong", () => {
  const values = distribution({ type: "gamma", shape: 2.52 }).fill(createRng({ seed: 1 }), draws);
  expect(scoreAgainst(distribution({ type: "gamma", shape: 2.5 }), values)).toBeGreaterThan(Z_LIMIT);
});

/** A source that gives `value` at one position of an ordinary stream. */
function sourceWith(value, position) {
  const ordinary = createRng({ seed: 5 });
  let calls = 0;
  return createRng({ source: () => (calls++ === position ? value : ordinary.next()) });
}

describe.each(named([...EXAMPLES, ...SWITCHES]))("%s", (name, spec) => {
  const sampler = distribution(spec);

  test("gives the same draws however the calls are split, and after JSON", () => {
    const copy = distribution(JSON.parse(JSON.stringify(sampler)));
    expect(copy.toJSON()).toEqual(sampler.toJSON());
    for (const generator of ["xoshiro256++x4", "minstd"]) {
      const rng = createRng({ generator, seed: 2 });
      const parts = [
        copy.sample(rng),
        ...[3, 0, 2051, 1, 600].flatMap((size) => [...copy.sample(rng, size)]),
        copy.sample(rng),
      ];
      const whole = sampler.sample(createRng({ generator, seed: 2 }), parts.length);
      expect(parts.findIndex((x, i) => x !== whole[i])).toBe(-1);
    }
  });

  test("stays finite and in its support on the smallest and the largest uniform", () => {
    const [min, max] = sampler.quantile ? [sampler.quantile(0), sampler.quantile(1)] : [-Infinity, Infinity];
    for (const value of [0, 1 - 2 ** -53]) {
      for (let position = 0; position < 12; position++) {
        const values = sampler.sample(sourceWith(value, position), 12);
        expect([...values].filter((x) => !(Number.isFinite(x) && x >= min && x <= max))).toEqual([]);
      }
    }
  });

  if (!sampler.quantile) return;
  const { discrete } = sampler.definition;

  test("fits its distribution function and its moments", () => {
    sampler.fill(createRng({ seed: name }), draws);
    expect(scoreAgainst(sampler, draws)).toBeLessThan(Z_LIMIT);
    if (discrete) expect(draws.subarray(0, 1000).every(Number.isInteger)).toBe(true);
    // A sample says nothing of moments that rest on rarer values than it holds.
    const { mean, variance } = sampler;
    if (!(
      Math.abs(sampler.quantile(1 - 1e-9) - mean) < 150 * Math.sqrt(variance) &&
      variance < 1e3 * (sampler.quantile(0.999) - sampler.quantile(0.001)) ** 2
    ))
      return;
    let [sum, squares, fourths] = [0, 0, 0];
    for (let i = 0; i < SIZE; i++) {
      const z = (draws[i] - mean) / Math.sqrt(variance);
      sum += z;
      squares += z * z - 1;
      fourths += (z * z - 1) * (z * z - 1);
    }
    expect(Math.abs(sum) / Math.sqrt(SIZE)).toBeLessThan(Z_LIMIT);
    expect(Math.abs(squares) / Math.sqrt(fourths)).toBeLessThan(Z_LIMIT);
  });

  test("has a quantile that inverts its distribution function", () => {
    // Next to a bound, a truncated distribution's tail is a difference, with an absolute error.
    const floor = spec.type === "truncated" ? 1e-13 : 0;
    for (const u of [1e-100, 1e-12, 1e-3, 0.3, 0.5, 0.8, 0.999, 1 - 1e-12]) {
      const x = sampler.quantile(u);
      if (!Number.isFinite(x)) expect(sampler.cdf(-Number.MAX_VALUE)).toBeGreaterThan(u);
      else expect(uError(sampler, u, x)).toBeLessThanOrEqual(1e-12 * u + floor);
      if (discrete && Math.abs(x) < 1e12 && u < 0.9) expect(sampler.quantile(sampler.cdf(x))).toBe(x);
    }
  });

  test("has far tails that agree with its density", () => {
    for (const [u, side, tail] of [
      [1e-14, -1, (x) => sampler.cdf(x)],
      [1 - 1e-14, 1, (x) => sampler.sf(x)],
    ]) {
      const x = sampler.quantile(u);
      if (
        Math.abs(x) > 1e15 ||
        Math.abs(x) < 1e-290 ||
        (spec.type === "truncated" && Number.isFinite(sampler.quantile(Math.round(u))))
      )
        continue;
      // The step holds a small share of the tail, or one whole number.
      const [from, to] = discrete ? [x - 1, x] : [x, x + (side * 1e-4 * tail(x)) / sampler.pdf(x)];
      if (
        !(Math.abs(to - from) > 1e-14 * Math.abs(x)) ||
        (!discrete && Math.abs(to - from) < 1e-8 * Math.max(Math.abs(x), 1e-3))
      )
        continue;
      const expected = discrete ? sampler.pdf(x) : sampler.pdf((from + to) / 2) * Math.abs(to - from);
      const rounding = 1e-12 * Math.max(tail(from), tail(to));
      expect(Math.abs(Math.abs(tail(from) - tail(to)) - expected)).toBeLessThan(
        (discrete ? 1e-12 : 1e-6) * expected + rounding,
      );
    }
  });

  test("inverts in bulk to its u-error, in order", () => {
    const uniforms = [
      2 ** -53,
      1e-11,
      1e-6,
      1 - 1e-6,
      1 - 1e-11,
      1 - 2 ** -53,
      ...createRng({ seed: 3 }).fill(new Float64Array(101)),
    ];
    const values = invertAll(
      sampler,
      uniforms.sort((a, b) => a - b),
    );
    expect(Math.max(...values.map((x, i) => uError(sampler, uniforms[i], x)))).toBeLessThan(1e-10);
    expect(values.every((x, i) => Number.isFinite(x) && !(x < values[i - 1]))).toBe(true);
  });
});
