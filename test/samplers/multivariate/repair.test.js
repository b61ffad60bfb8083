import { expect, test } from "vitest";
import { symmetricEigen } from "../../../src/numerics/linalg/symmetric-eigen.js";
import { createRng } from "../../../src/random/index.js";
import { gaussianCopula, repairCorrelation } from "../../../src/samplers/multivariate/index.js";
import { refusal } from "../../support/refusal.js";
import { correlations, largestGap, sum } from "./support.js";

// Jäckel (2001), section 6.3, to more digits. The book misprints the last spectral entry as 0.30100.
test.each([
  ["nearest", [0.8945753, 0.6966208, 0.3025436], 0.94633e-4],
  ["spectral", [0.8940244, 0.6963191, 0.300969], 1.00392e-4],
])("the %s repair is Jäckel's", (method, entries, squaredDistance) => {
  const repair = repairCorrelation({ matrix: correlations(0.9, 0.7, 0.3), method });
  expect(largestGap(repair.matrix, correlations(...entries))).toBeLessThan(1e-7);
  expect(repair.distance ** 2).toBeCloseTo(squaredDistance, 9);
  expect(repair.largestChange).toBeCloseTo(0.9 - entries[0], 6);
  expect(repair.smallestEigenvalue).toBeCloseTo(-0.00735244, 8);
});

test("a valid matrix comes back as it is", () => {
  const matrix = correlations(0.9, 0.7, 0.4);
  expect(repairCorrelation({ matrix })).toMatchObject({ matrix, distance: 0, largestChange: 0 });
});

const ENTRIES = {
  random: (u) => 2 * u - 1,
  "at the limits": (u) => (u < 0.5 ? -2 : 2),
  "all above 1": () => 2,
  "all −1": () => -1,
  "nearly all 1": (u) => 1 - 1e-6 * u,
};

test.each(Object.keys(ENTRIES).flatMap((name) => [2, 5, 41].map((size) => [name, size])))(
  "the repair of entries %s in %i rows is valid, and meets the conditions for the nearest",
  (name, size) => {
    const uniforms = createRng({ seed: 1 }).fill(new Float64Array(size * size));
    const build = (entry) =>
      Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
    const given = build((i, j) => (i === j ? 1 : ENTRIES[name](uniforms[Math.min(i, j) * size + Math.max(i, j)])));
    const { matrix, distance } = repairCorrelation({ matrix: given });
    const spectral = repairCorrelation({ matrix: given, method: "spectral" });
    expect([matrix, spectral.matrix].map((correlation) => gaussianCopula({ correlation }).dimension)).toEqual([
      size,
      size,
    ]);
    expect(distance).toBeLessThan(spectral.distance + 1e-11);

    // Higham (2002): with some diagonal, the change is positive semidefinite, and its product with the answer is zero.
    const change = build((i, j) => matrix[i][j] - given[i][j]);
    change.forEach((row, i) => (row[i] = -sum(row.map((x, j) => x * matrix[i][j]))));
    expect(Math.max(...build((i, j) => Math.abs(sum(change[i].map((x, k) => x * matrix[k][j])))).flat())).toBeLessThan(
      1e-9,
    );
    expect(symmetricEigen(Float64Array.from(change.flat()), size).values.at(-1)).toBeGreaterThan(-1e-9);
  },
);

test("a covariance matrix is refused", () => {
  expect(() => repairCorrelation({ matrix: [[2]] })).toThrow(refusal("invalid-matrix", "matrix[0][0] must be 1"));
});
