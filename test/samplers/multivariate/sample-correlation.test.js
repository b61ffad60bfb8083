import { expect, test } from "vitest";
import { sampleCorrelation } from "../../../src/samplers/multivariate/index.js";
import { refusal } from "../../support/refusal.js";

const pointsOf = (count, point) => Array.from({ length: count }, (_, i) => point(i)).flat();
const tied = (i) => [(i * i) % 17, ((i * i) % 17) + ((7 * i) % 23) - 11];

// SciPy 1.10's pearsonr, spearmanr and kendalltau.
test.each([
  ["pearson", 0.6539967197782441],
  ["spearman", 0.6390805859597419],
  ["kendall", 0.47942577194866864],
])("%s with many ties is SciPy's", (method, expected) => {
  const [[one, value], [mirrored]] = sampleCorrelation({ points: pointsOf(500, tied), dimension: 2, method });
  expect([one, mirrored]).toEqual([1, value]);
  expect(value).toBeCloseTo(expected, 13);
});

test("an offset or a scale costs Pearson's measure no digits", () => {
  const points = pointsOf(500, (i) => [1e15 + tied(i)[0], 1e-200 * tied(i)[1], 1e290 * tied(i)[0]]);
  const matrix = sampleCorrelation({ points, dimension: 3 });
  expect(matrix[0][1]).toBeCloseTo(sampleCorrelation({ points: pointsOf(500, tied), dimension: 2 })[0][1], 13);
  expect(matrix[0][2]).toBeCloseTo(1, 13);
});

test("Kendall's measure counts more than 2^32 pairs", () => {
  // Swapping the halves of n points makes (n/2)² pairs discordant.
  const count = 200_000;
  const points = pointsOf(count, (i) => [i, (i + count / 2) % count]);
  expect(sampleCorrelation({ points, dimension: 2, method: "kendall" })[0][1]).toBeCloseTo(-1 / (count - 1), 15);
});

test.each([
  [[1, 5, 2, 5], "Coordinate 1 of points is always 5"],
  [[1, 2], "at least 4"],
  [[1, 2, NaN, 4], "points[2]"],
  ["1,2", "Float64Array"],
])("refuses %j", (points, message) => {
  expect(() => sampleCorrelation({ points, dimension: 2 })).toThrow(refusal("invalid-argument", message));
});
