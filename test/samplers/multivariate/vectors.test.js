import { describe, expect, test } from "vitest";
import { symmetricEigen } from "../../../src/numerics/linalg/symmetric-eigen.js";
import * as mv from "../../../src/samplers/multivariate/index.js";
import { chiSquaredScore, meanScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { drawsOf, gram, invertedDrawsOf, largestGap, rowsOf, sum } from "./support.js";

const SIZE = 50_000;
const COVARIANCE = [
  [4, -1.2],
  [-1.2, 1],
];
/** The squared distance from (1, 2) in the metric of COVARIANCE. */
const mahalanobis = ([x, y]) => ((x - 1) ** 2 + 2.4 * (x - 1) * (y - 2) + 4 * (y - 2) ** 2) / 2.56;
const squaredLength = (point) => sum(point.map((x) => x * x));
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const factorials = (counts) => counts.reduce((total, n) => total * factorial(n), 1);
const expectUniform = (draws, level) => expect(uniformScore(draws.map(level))).toBeLessThan(Z_LIMIT);
const expectMean = (draws, f, mean) => expect(meanScore(draws.map(f), mean)).toBeLessThan(Z_LIMIT);
const matrixOf = (draw) => rowsOf(Float64Array.from(draw), Math.sqrt(draw.length));

/** The outcomes that were seen must have all the chance between them, and their frequencies must fit. */
function expectMass(draws, mass) {
  const counts = new Map();
  for (const draw of draws) counts.set(String(draw), (counts.get(String(draw)) ?? 0) + 1);
  const chances = [...counts.keys()].map((key) => mass(key.split(",").map(Number)));
  expect(sum(chances)).toBeCloseTo(1, 12);
  expect(chiSquaredScore([...counts.values()], chances)).toBeLessThan(Z_LIMIT);
}

describe.each([drawsOf, invertedDrawsOf])("%o", (draw) => {
  test("normal vectors have chi-squared distances and their covariance", () => {
    const draws = draw(mv.multivariateNormal({ mean: [1, 2], covariance: COVARIANCE }), SIZE);
    expectUniform(draws, (x) => Math.exp(-mahalanobis(x) / 2));
    expectMean(draws, ([x, y]) => (x - 1) * (y - 2), -1.2);
  });

  test.each([0.2, 3, 1e6])("t vectors with df %d have F distances", (df) => {
    const draws = draw(mv.multivariateT({ df, location: [1, 2], scale: COVARIANCE }), SIZE);
    expectUniform(draws, (x) => (1 + mahalanobis(x) / df) ** (-df / 2));
  });

  test("a singular covariance keeps draws in its plane", () => {
    const draws = draw(
      mv.multivariateNormal({
        covariance: gram([
          [1, 2],
          [3, -1],
          [4, 1],
        ]),
      }),
      2000,
    );
    expect(Math.max(...draws.map(([x, y, z]) => Math.abs(x + y - z)))).toBeLessThan(1e-13);
    expectMean(draws, ([, , z]) => z * z, 17);
  });
});

test.each([
  [0.02, 0.3, 0.7],
  [2.5, 0.4, 0.6],
])("a Dirichlet share with %d against a total of 1 is a power of a uniform", (...alpha) => {
  const draws = drawsOf(mv.dirichlet({ alpha }), SIZE);
  expectUniform(draws, ([x]) => x ** alpha[0]);
  expectMean(draws, ([, y]) => y, alpha[1] / sum(alpha));
  expect(draws.every((draw) => Math.abs(sum(draw) - 1) < 1e-15)).toBe(true);
});

test("tiny concentrations pick a corner", () => {
  expectMass(drawsOf(mv.dirichlet({ alpha: [1e-100, 3e-100] }), 5000), ([x]) => (x ? 0.25 : 0.75));
});

test("points of the simplex, sphere and ball are uniform", () => {
  expectUniform(drawsOf(mv.simplex({ dimension: 4 }), SIZE), (x) => (1 - x[2]) ** 3);
  const onSphere = drawsOf(mv.sphere({ dimension: 3 }), SIZE);
  expect(onSphere.every((x) => Math.abs(squaredLength(x) - 1) < 1e-15)).toBe(true);
  expectUniform(onSphere, (x) => (sum(x) / Math.sqrt(3) + 1) / 2);
  expectUniform(drawsOf(mv.ball({ dimension: 5 }), SIZE), (x) => squaredLength(x) ** 2.5);
});

test("multinomial counts have their mass", () => {
  const p = [0.2, 0, 0.5, 0.3, 0];
  const mass = (counts) => counts.reduce((total, k, i) => total * p[i] ** k, factorial(4) / factorials(counts));
  expectMass(drawsOf(mv.multinomial({ n: 4, p }), SIZE), mass);
});

test("a rare last cell keeps its mean beside a nearly certain one", () => {
  expectMean(drawsOf(mv.multinomial({ n: 1e15, p: [1, 3e-17] }), SIZE), ([, k]) => k, 0.03);
});

test("two-way tables have Fisher's mass", () => {
  const [rowSums, columnSums] = [
    [3, 1, 3],
    [2, 3, 0, 2],
  ];
  const mass = (cells) => (factorials(rowSums) * factorials(columnSums)) / (factorial(7) * factorials(cells));
  expectMass(drawsOf(mv.contingencyTable({ rowSums, columnSums }), SIZE), mass);
});

test("Wishart matrices have their means, variances and determinant", () => {
  const scale = gram([
    [2, 0, 0],
    [-0.6, 0.8, 0],
    [1, 1, 1],
  ]);
  const draws = drawsOf(mv.wishart({ df: 3.5, scale }), SIZE / 2).map(matrixOf);
  for (const [i, j] of [
    [0, 0],
    [0, 1],
    [2, 1],
    [2, 2],
  ]) {
    expectMean(draws, (w) => w[i][j], 3.5 * scale[i][j]);
    expectMean(draws, (w) => (w[i][j] - 3.5 * scale[i][j]) ** 2, 3.5 * (scale[i][j] ** 2 + scale[i][i] * scale[j][j]));
  }
  expectMean(draws, (w) => w[0][0] * w[1][1] - w[0][1] * w[1][0], 3.5 * 2.5 * 2.56);
});

test("orthogonal matrices have Haar measure", () => {
  const draws = drawsOf(mv.orthogonalMatrix({ rows: 3 }), SIZE / 2);
  for (const at of [0, 5, 8]) expectUniform(draws, (q) => (q[at] + 1) / 2);
  // Diaconis and Shahshahani (1994): the trace has the first moments of a standard normal.
  expectMean(draws, (q) => (q[0] + q[4] + q[8]) ** 2, 1);
  expectMean(draws, (q) => (q[0] + q[4] + q[8]) ** 3, 0);
  const products = gram(matrixOf(drawsOf(mv.orthogonalMatrix({ rows: 60 }), 1)[0]));
  expect(products.every((row, i) => row.every((x, j) => Math.abs(x - Number(i === j)) < 1e-14))).toBe(true);
});

test.each([[[2.5, 1.2, 0.2, 0.1]], [[5, 0, 0, 0, 0]], [[1, 1, 1]], [[1]]])(
  "correlation matrices have the eigenvalues %j",
  (eigenvalues) => {
    for (const draw of drawsOf(mv.randomCorrelation({ eigenvalues }), 200)) {
      const { values } = symmetricEigen(Float64Array.from(draw), eigenvalues.length);
      expect(largestGap([...values], eigenvalues)).toBeLessThan(1e-13);
      expect(matrixOf(draw).every((row, i, rows) => row[i] === 1 && row.every((x, j) => x === rows[j][i]))).toBe(true);
    }
  },
);

test.each([
  ["multivariateNormal", "mean", { covariance: COVARIANCE }],
  ["multivariateT", "location", { df: 3, scale: COVARIANCE }],
  ["dirichlet", "alpha", {}],
  ["multinomial", "p", { n: 5 }],
])("%s takes a typed array as %s, and keeps a plain copy", (type, name, others) => {
  const vector = Float64Array.of(0.25, 0.75);
  const sampler = mv[type]({ ...others, [name]: vector });
  vector[0] = NaN;
  expect(sampler.toJSON()[name]).toStrictEqual([0.25, 0.75]);
  expect(() => mv[type]({ ...others, [name]: vector })).toThrow(refusal("invalid-argument", `${type}.${name}`));
});
