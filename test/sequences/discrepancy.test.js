import { expect, test } from "vitest";
import { createRng } from "../../src/random/index.js";
import { halton, l2StarDiscrepancy, sobol } from "../../src/sequences/index.js";
import { meanScore, Z_LIMIT } from "../support/fit.js";
import { refusal } from "../support/refusal.js";

const discrepancyOf = (sequence, count, start) =>
  l2StarDiscrepancy({ points: sequence.points(count, start), dimension: sequence.dimension });

test("agrees with SciPy 1.10's qmc.discrepancy", () => {
  expect(discrepancyOf(halton({ dimension: 5, scramble: false }), 1001) / 0.002277329317236712).toBeCloseTo(1, 8);
});

test("is 1 / (n √12) for n midpoints", () => {
  const points = Array.from({ length: 5000 }, (_, i) => (i + 0.5) / 5000);
  expect(l2StarDiscrepancy({ points, dimension: 1 }) * 5000 * Math.sqrt(12)).toBeCloseTo(1, 5);
});

test("has the expected mean square for random points", () => {
  const rng = createRng({ seed: 1 });
  const draw = () => l2StarDiscrepancy({ points: rng.fill(new Float64Array(3 * 37)), dimension: 3 }) ** 2;
  expect(meanScore(Array.from({ length: 2000 }, draw), (2 ** -3 - 3 ** -3) / 37)).toBeLessThan(Z_LIMIT);
});

test("shows what Jäckel (2001) found: plain Halton points beat random ones only in few dimensions", () => {
  const overRandom = (sequence, d = sequence.dimension) =>
    discrepancyOf(sequence, 1023, 1) / Math.sqrt((2 ** -d - 3 ** -d) / 1023);
  expect(overRandom(halton({ dimension: 3, scramble: false }))).toBeLessThan(0.2);
  expect(overRandom(halton({ dimension: 100, scramble: false }))).toBeGreaterThan(1e10);
  expect(overRandom(sobol({ dimension: 100, scramble: false }))).toBeLessThan(2);
});

test.each([
  [[0.5, 1.5], 2, "invalid-argument", "points[1]"],
  [[0.5, NaN], 1, "invalid-argument", "points[1]"],
  [[0.5, 0.5, 0.5], 2, "invalid-argument", "a multiple of 2"],
  [[], 2, "invalid-argument", "at least 2"],
  [new Float64Array(1e6), 1, "limit-exceeded", "at most 707106 points"],
])("refuses bad points %#", (points, dimension, code, message) => {
  expect(() => l2StarDiscrepancy({ points, dimension })).toThrow(refusal(code, message));
});
