import { expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { correlationFactor, covarianceFactor } from "../../../src/samplers/multivariate/factor.js";
import { refusal } from "../../support/refusal.js";
import { correlations, gram, rowsOf } from "./support.js";

function expectFactorOf(factor, matrix) {
  const rows = rowsOf(factor, matrix.length);
  expect(rows.every((row, i) => row[i] >= 0 && row.slice(i + 1).every((x) => x === 0))).toBe(true);
  const isClose = (x, i, j) => Math.abs(x - matrix[i][j]) <= 1e-12 * Math.sqrt(matrix[i][i] * matrix[j][j]);
  expect(gram(rows).every((row, i) => row.every((x, j) => isClose(x, i, j)))).toBe(true);
}

test.each([
  [0.9, 0.7, 0.4],
  [1, 1, 1],
  [-1, 0.3, -0.3],
  [-0.5, -0.5, -0.5],
  [1 - 1e-11, 0, 0],
])("factors the correlations %d, %d, %d", (...entries) => {
  expectFactorOf(correlationFactor(correlations(...entries), "c"), correlations(...entries));
});

test("factors a covariance of low rank, with a zero variance and very different scales", () => {
  const rng = createRng({ seed: 1 });
  const loadings = Array.from({ length: 60 }, (_, i) =>
    [1, 2, 3, 4].map(() => (i - 7) * 10 ** (i - 30) * (rng.next() - 0.5)),
  );
  expectFactorOf(covarianceFactor(gram(loadings), "c"), gram(loadings));
});

test("refuses Jäckel's (2001) invalid matrix with its smallest eigenvalue and the repair", () => {
  for (const factor of [correlationFactor, covarianceFactor]) {
    expect(() => factor(correlations(0.9, 0.7, 0.3), "c")).toThrow(
      refusal("invalid-matrix", /-0\.00735244.*repairCorrelation/),
    );
  }
});

test.each([
  [correlationFactor, [1, 0.5], [0.4, 1], "c[1][0] must be 0.5"],
  [correlationFactor, [1, 0.5], [0.5, 2], "c[1][1] must be 1"],
  [correlationFactor, [1, 0.5], [0.5], "a row of 2"],
  [correlationFactor, [1, 1.000001], [1.000001, 1], "smallest eigenvalue"],
  [covarianceFactor, [0, 0.1], [0.1, 1], "smallest eigenvalue"],
  [covarianceFactor, [1, 0], [0, -1e-30], "a variance"],
])("refuses a bad matrix %#", (factor, first, second, message) => {
  expect(() => factor([first, second], "c")).toThrow(refusal("invalid-matrix", message));
});
