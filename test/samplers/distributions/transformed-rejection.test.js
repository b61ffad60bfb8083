// PTRS and BTRS are exact if the mass lies between the squeeze and the hat. A fault of half a percent in a thin strip is
// beyond any test of fit, so these tests feed the kernels chosen pairs (u, v), and measure the area that gives each count.
import { expect, test } from "vitest";
import { binomial, createRng, poisson } from "../../../src/index.js";
import { bisect } from "../../../src/numerics/bisect.js";

const TINY = 1e-300;
/** Keeps a node at the end of an interval inside it. */
const INSET = 1e-9;
/** The height has poles at 0 and 1. A panel this wide, for its distance from them, is integrated to nine digits. */
const WIDEST = 0.2;
/** Lobatto's rule on [0, 1]. Its nodes include the ends, where a step of the mass is nearest to the hat and the squeeze. */
const RULE = [
  [INSET, 1 / 20],
  [0.5 - Math.sqrt(3 / 28), 49 / 180],
  [0.5, 16 / 45],
  [0.5 + Math.sqrt(3 / 28), 49 / 180],
  [1 - INSET, 1 / 20],
];

/** The count that a sampler with one set of parameters gives for a first pair, or undefined if it rejects the pair. */
function trialOf(sampler) {
  let uniforms;
  const rng = createRng({ source: () => uniforms.shift() });
  return (u, v) => {
    uniforms = [u, v, 0.5, TINY];
    const count = sampler.sample(rng);
    return uniforms.length > 0 ? count : undefined;
  };
}

/** The largest relative difference between counts in their accepted area for each unit of mass. */
function distortion(subject, sampler) {
  const trial = trialOf(sampler);
  const startOf = (k) => bisect(TINY, 1, (u) => (trial(u, TINY) ?? (u < 0.5 ? -1 : Infinity)) >= k)[1];
  const heightAt = (u) => bisect(1, TINY, (v) => trial(u, v) !== undefined)[1];
  const area = (from, to) => {
    // The hat has a corner at ½.
    if (from < 0.5 && to > 0.5) return area(from, 0.5) + area(0.5, to);
    const [width, middle] = [to - from, (from + to) / 2];
    if (width > WIDEST * Math.min(from, 1 - to)) return area(from, middle) + area(middle, to);
    return width * RULE.reduce((sum, [node, weight]) => sum + weight * heightAt(from + node * width), 0);
  };
  const [first, last] = [subject.quantile(1e-3), subject.quantile(1 - 1e-3)];
  const ratios = [];
  for (let k = first; k <= last; k += Math.ceil((last - first) / 60)) {
    ratios.push(area(startOf(k), startOf(k + 1)) / subject.pdf(k));
  }
  return Math.max(...ratios) / Math.min(...ratios) - 1;
}

test.each([10, 10.5, 12.3, 14.05, 17.7, 21, 27.2, 30.9, 45.5, 499, 501, 1e5])(
  "PTRS accepts each count in proportion to its mass, at mean %d",
  (mean) => expect(distortion(poisson({ mean }), poisson({ mean: [mean] }))).toBeLessThan(1e-8),
);

test.each([
  [20, 0.5],
  [23, 0.47],
  [34, 0.3],
  [57, 0.25],
  [101, 0.1],
  [1000, 0.3],
  [1e4, 0.00141],
  [1e6, 0.45],
])("BTRS accepts each count in proportion to its mass, at n = %d and p = %d", (n, p) =>
  expect(distortion(binomial({ n, p }), binomial({ n: [n], p }))).toBeLessThan(1e-8),
);
