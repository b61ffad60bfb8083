import { mapInBlocks } from "../../support/blocks.js";
import { chiSquaredScore } from "../../support/fit.js";

const LEVELS = [1e-4, 1e-3, 0.01, ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20), 0.99, 0.999, 0.9999];

export const relativeError = (value, expected) => (value === expected ? 0 : Math.abs(value / expected - 1));

/** The score of `values` against a distribution's own distribution function, which other tests hold to reference values. */
export function scoreAgainst(sampler, values) {
  const edges = [...new Set(LEVELS.map((u) => sampler.quantile(u)))].filter((x) => sampler.sf(x) * values.length > 5);
  // `fitScore` without its branches, which would be most of these tests' time.
  const padded = new Float64Array(32).fill(Infinity);
  padded.set(edges);
  const counts = new Float64Array(edges.length + 1);
  for (let i = 0; i < values.length; i++) {
    const x = values[i];
    if (Number.isNaN(x)) return Infinity;
    let cell = 0;
    for (let step = 16; step > 0; step >>= 1) cell += step * (x > padded[cell + step - 1]);
    counts[cell]++;
  }
  const levels = [0, ...edges.map((x) => sampler.cdf(x)), 1];
  return chiSquaredScore(
    counts,
    levels.slice(1).map((level, i) => level - levels[i]),
  );
}

export function invertAll(sampler, uniforms) {
  return mapInBlocks(Float64Array.from(uniforms), (kernel, block, count) =>
    sampler.invert(kernel, block, block, count),
  );
}

/** How far `u` is from the levels at which x, give or take its rounding, is the quantile. */
export function uError(sampler, u, x, ulps = 4, scale = 1) {
  const slack = ulps * Number.EPSILON * Math.abs(x) + 1e-300 * Math.max(scale, 1);
  if (sampler.definition.discrete && slack < 1) {
    // A count near 1e15 is rounded from a double whose last place is ⅛.
    return Math.max(0, Math.max(sampler.cdf(x - 1) - u, u - sampler.cdf(x)) - slack * sampler.pdf(x));
  }
  return Math.max(0, sampler.cdf(x - slack) - u, u - sampler.cdf(x + slack));
}
