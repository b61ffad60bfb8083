import { expect, test } from "vitest";
import { createRng } from "../../src/random/index.js";
import { latinHypercube, latinHypercubeColumns } from "../../src/sequences/latin-hypercube.js";
import { uniformScore, Z_LIMIT } from "../support/fit.js";
import { boxesHit, column, columnsOf, errorShape, mean } from "./support.js";

test.each([1, 2, 7, 64, 65, 10_000])("each of %i slices of each axis has one point", (size) => {
  const points = latinHypercube({ dimension: 3, size, seed: 1 }).points(size);
  for (const d of [0, 1, 2]) expect(boxesHit(column(points, 3, d), [size])).toBe(size);
});

test("points are uniform within their slices", () => {
  const points = latinHypercube({ dimension: 2, size: 50_000, seed: 1 }).points(50_000);
  expect(uniformScore(points.map((x) => (x * 50_000) % 1))).toBeLessThan(Z_LIMIT);
});

test.each([5, 64, 200, 1024])("with %i points, an interaction has the variance of random permutations", (size) => {
  const rng = createRng({ seed: 1 });
  const errors = Array.from({ length: 4000 }, () => {
    const [x, y] = columnsOf(latinHypercubeColumns(2, size, rng), 2, 0, size);
    return mean(x.map((_, i) => (x[i] - 0.5) * (y[i] - 0.5)));
  });
  // Two points of one axis have the covariance −(n + 1) / (12 n²).
  const variance = (1 + ((size - 1) * (size + 1) ** 2) / size ** 4) / (144 * size);
  const { meanSquare, kurtosis } = errorShape(errors);
  expect(Math.abs(meanSquare / variance - 1)).toBeLessThan(0.1);
  expect(kurtosis).toBeLessThan(0.35);
});
