import { expect } from "vitest";
import { createRng, distribution } from "../../src/index.js";

/** Checks that split calls and a copy restored from JSON give the same draws, and leave the generator at the same place. */
export function expectRepeatable(sampler, sizes = [1, 2, 7, 2049, 940]) {
  const [whole, split] = [createRng({ seed: 5 }), createRng({ seed: 5 })];
  const expected = [...sampler.sample(whole, sizes.reduce((a, b) => a + b) + 1)];
  const copy = distribution(JSON.parse(JSON.stringify(sampler)));
  const first = copy.sample(split);
  const rest = sizes.flatMap((size) => [...copy.sample(split, size)]);
  expect([...(typeof first === "number" ? [first] : first), ...rest]).toEqual(expected);
  expect(split.next()).toBe(whole.next());
}
