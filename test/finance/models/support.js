import { expect } from "vitest";
import { price, simulate } from "../../../src/index.js";
import { INLINE } from "../../support/prices.js";

export const SPOT = { spot: 100, rate: 0.05, dividend: 0.02 };

export function priced(model, product, options = {}) {
  return price({ model, product, paths: 1 << 16, seed: 1, ...options }, INLINE);
}

/** The paths, with `at(time, variable)` for a column of them by index. */
export async function simulated(model, times, options = {}) {
  const result = await simulate({ model, times, paths: 1 << 15, seed: 1, variables: "all", ...options }, INLINE);
  const [paths, dates, variables] = result.shape;
  const at = (time, variable = 0) =>
    Float64Array.from({ length: paths }, (_, path) => result.values[(path * dates + time) * variables + variable]);
  return { ...result, at };
}

export function meanOf(values) {
  const value = values.reduce((sum, x) => sum + x, 0) / values.length;
  const squares = values.reduce((sum, x) => sum + (x - value) ** 2, 0);
  return { value, stdError: Math.sqrt(squares) / values.length };
}

export function expectExact({ value, stdError }, expected) {
  expect(stdError).toBe(0);
  expect(value).toBeCloseTo(expected, 10);
}
