// The accepted range is the tested range: parameters from all over it, with its ends favoured.
import fc from "fast-check";
import { expect, test } from "vitest";
import { WasmonteError } from "../../../src/errors.js";
import { createRng } from "../../../src/random/index.js";
import { distribution } from "../../../src/samplers/distribution.js";
import { DISTRIBUTIONS } from "../../../src/samplers/distributions/table.js";
import { fieldOf } from "../../../src/validation/parse.js";
import { invertAll, uError } from "./support.js";

const SIZE = 300;
const MAGNITUDES = [-100, -60, -30, -14, -13, -12, -9, -6, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 9, 12, 15, 30, 100].map(
  (power) => Number(`1e${power}`),
);
const SIZES = [0, 0.2, 0.5, 0.7, 0.999, 1 - 1e-12, 1.1, 1.5, 2, 3, 25, 47, 200, ...MAGNITUDES];
const CANDIDATES = [...SIZES, ...SIZES.slice(1).map((x) => -x)];

function isAccepted(spec) {
  try {
    return Boolean(distribution(spec));
  } catch (error) {
    if (error instanceof WasmonteError) return false;
    throw error;
  }
}

/** Specs whose fields are each accepted. Those that are refused together are left out. */
function specsOf(type, { schema }) {
  const numbers = Object.entries(schema.entries).filter(([name]) => name !== "method");
  const fields = numbers.map(([name, entry]) => [name, fc.constantFrom(...CANDIDATES.filter(fieldOf(entry).accepts))]);
  return fc.noBias(fc.record({ type: fc.constant(type), ...Object.fromEntries(fields) })).filter(isAccepted);
}

/** Keeps the middle of a distribution, and each far tail. Rounding may leave such a part too little mass, which is refused. */
function checkTruncations(sampler, spec, miss) {
  for (const [from, to] of [
    [0.2, 0.9],
    [0, 1e-9],
    [1 - 1e-9, 1],
  ]) {
    const [min, max] = [from > 0 ? sampler.quantile(from) : null, to < 1 ? sampler.quantile(to) : null];
    const partSpec = { type: "truncated", of: spec, min, max };
    if (!isAccepted(partSpec)) continue;
    const part = distribution(partSpec);
    const uniforms = [1e-6, 0.3, 0.8, 1 - 1e-9];
    invertAll(part, uniforms).forEach((x, i) => {
      expect(miss(uniforms[i], x, part), `inversion of ${uniforms[i]} from ${min} to ${max}`).toBeLessThan(2e-10);
    });
  }
}

function check(spec) {
  const sampler = distribution(spec);
  const values = sampler.sample(createRng({ seed: 1 }), SIZE);
  expect(values.every(Number.isFinite), "finite draws").toBe(true);
  if (!sampler.quantile) return;
  const [min, max] = [sampler.quantile(0), sampler.quantile(1)];
  expect(
    values.every((x) => x >= min && x <= max),
    "draws in the support",
  ).toBe(true);
  // A location far from 0 rounds every value, also one that happens to be near 0.
  const origin = Math.abs(spec.location ?? spec.lambda1 ?? spec.mean ?? spec.min ?? 0);
  const miss = (u, x, of = sampler) =>
    uError(
      of,
      u,
      x,
      x === 0 || sampler.definition.discrete ? 4 : 1000 * (1 + Math.min(origin / Math.abs(x), 1e280)),
      spec.scale,
    );

  // Dvoretzky, Kiefer and Wolfowitz: a true sampler strays this far once in 1e8 runs.
  values.sort();
  for (let i = 15; i < SIZE; i += 30) expect(miss((i + 0.5) / SIZE, values[i]), "fit").toBeLessThan(0.18);

  const uniforms = [1e-12, 1e-4, 0.1, 0.45, 0.7, 0.99, 1 - 1e-9];
  const inverted = invertAll(sampler, uniforms);
  uniforms.forEach((u, i) => {
    expect(miss(u, sampler.quantile(u)), `quantile(${u})`).toBeLessThan(1e-11 * u);
    expect(miss(u, inverted[i]), `inversion of ${u}`).toBeLessThan(1e-10);
  });
  for (const x of [min, max, values[0], values[SIZE / 2], 0, 1, 5e-324, 1e-200, 1e20, 1e308, -1e308]) {
    expect(sampler.pdf(x), `pdf(${x})`).toBeGreaterThanOrEqual(0);
    expect(sampler.logPdf(x), `logPdf(${x})`).not.toBeNaN();
    expect(Math.min(sampler.cdf(x), sampler.sf(x)), `tails at ${x}`).toBeGreaterThanOrEqual(0);
    expect(Math.max(sampler.cdf(x), sampler.sf(x)), `tails at ${x}`).toBeLessThanOrEqual(1);
    expect(sampler.cdf(x) + sampler.sf(x), `tails at ${x}`).toBeCloseTo(1, 12);
  }
  checkTruncations(sampler, spec, miss);
  if (Number.isNaN(sampler.mean)) {
    expect(["cauchy", "studentT", "generalizedLambda"]).toContain(spec.type);
    return;
  }
  expect(sampler.variance, "variance").toBeGreaterThanOrEqual(0);
  // Cantelli's inequality: the median is within one standard deviation of the mean.
  const median = sampler.quantile(0.5);
  expect(Math.abs(median - sampler.mean), "mean").toBeLessThanOrEqual(
    Math.sqrt(sampler.variance) * (1 + 1e-9) + 1e-13 * (origin + Math.abs(median)) + 1e-150,
  );
}

export function testWholeRanges(numRuns) {
  test.each(Object.keys(DISTRIBUTIONS))("%s holds over its whole range", (type) => {
    fc.assert(fc.property(specsOf(type, DISTRIBUTIONS[type]), check), { seed: 1, numRuns, endOnFailure: true });
  });
}
