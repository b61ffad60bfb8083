import { mapInBlocks } from "../../support/blocks.js";
import { chiSquaredScore } from "../../support/fit.js";

const LEVELS = [1e-4, 1e-3, 0.01, ...Array.from({ length: 19 }, (_, i) => (i + 1) / 20), 0.99, 0.999, 0.9999];

export const relativeError = (value, expected) => (value === expected ? 0 : Math.abs(value / expected - 1));

/** The score of `values` against a law's own distribution function, which other tests hold to reference values. */
export function scoreAgainst(law, values) {
  const edges = [...new Set(LEVELS.map((u) => law.quantile(u)))].filter((x) => law.sf(x) * values.length > 5);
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
  const levels = [0, ...edges.map((x) => law.cdf(x)), 1];
  return chiSquaredScore(
    counts,
    levels.slice(1).map((level, i) => level - levels[i]),
  );
}

export function invertAll(law, uniforms) {
  return mapInBlocks(Float64Array.from(uniforms), (kernel, block, count) => law.invert(kernel, block, block, count));
}

/** How far `u` is from the levels at which x, give or take its rounding, is the quantile. */
export function uError(law, u, x, ulps = 4, scale = 1) {
  const slack = ulps * Number.EPSILON * Math.abs(x) + 1e-300 * Math.max(scale, 1);
  if (law.definition.discrete && slack < 1) {
    // A count near 1e15 is rounded from a double whose last place is ⅛.
    return Math.max(0, Math.max(law.cdf(x - 1) - u, u - law.cdf(x)) - slack * law.pdf(x));
  }
  return Math.max(0, law.cdf(x - slack) - u, u - law.cdf(x + slack));
}
