// Checks on draws of several numbers each.
import { expect } from "vitest";
import { createRng, distribution } from "../../src/index.js";
import { meanScore, Z_LIMIT } from "./fit.js";

/** `size` draws, as a list of points. */
export function drawPoints(sampler, size = 20_000, seed = 1) {
  const values = sampler.sample(createRng({ seed }), size);
  return Array.from({ length: size }, (_, i) => [
    ...values.subarray(i * sampler.dimension, (i + 1) * sampler.dimension),
  ]);
}

export function expectMean(points, f, expected) {
  expect(meanScore(points.map(f), expected), `the mean of ${f}`).toBeLessThan(Z_LIMIT);
}

/** Checks that split calls and a copy restored from JSON give the same draws, and leave the generator at the same place. */
export function expectRepeatablePoints(sampler, sizes = [1, 2, 7, 4097, 300]) {
  const [whole, split] = [createRng({ seed: 5 }), createRng({ seed: 5 })];
  const expected = [
    ...sampler.sample(
      whole,
      sizes.reduce((a, b) => a + b),
    ),
  ];
  const copy = distribution(JSON.parse(JSON.stringify(sampler)));
  expect(sizes.flatMap((size) => [...copy.sample(split, size)])).toEqual(expected);
  expect(split.next()).toBe(whole.next());
}
