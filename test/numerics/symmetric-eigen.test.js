import fc from "fast-check";
import { expect, test } from "vitest";
import { symmetricEigen } from "../../src/numerics/linalg/symmetric-eigen.js";

const matrixOf = (size, entry) =>
  Float64Array.from({ length: size * size }, (_, at) => entry(Math.floor(at / size), at % size));

test("gives Jäckel's (2001) eigenvalues and factor", () => {
  const { values, vectors } = symmetricEigen(Float64Array.of(1, 0.9, 0.7, 0.9, 1, 0.4, 0.7, 0.4, 1), 3);
  [2.35364, 0.616017, 0.0303474].forEach((value, k) => expect(values[k] / value).toBeCloseTo(1, 5));
  const printed = [0.98742, 0.88465, 0.77203, 0.08718, 0.45536, -0.63329, 0.13192, -0.10021, -0.05389];
  printed.forEach((x, at) =>
    expect(Math.abs(vectors[at] * Math.sqrt(values[Math.floor(at / 3)]) - x)).toBeLessThan(1e-5),
  );
});

test("gives the closed form for the covariance of a random walk", () => {
  const size = 100;
  const { values } = symmetricEigen(
    matrixOf(size, (i, j) => Math.min(i, j) + 1),
    size,
  );
  values.forEach((value, k) => {
    expect(4 * value * Math.sin(((2 * k + 1) * Math.PI) / (4 * size + 2)) ** 2).toBeCloseTo(1, 10);
  });
});

test("rebuilds any symmetric matrix from orthonormal vectors", () => {
  const entry = fc.oneof(fc.constantFrom(0, 1, -1, 1e-9), fc.double({ min: -1e150, max: 1e150, noNaN: true }));
  const matrices = fc.tuple(fc.integer({ min: 1, max: 8 }), fc.array(entry, { minLength: 1, maxLength: 64 }));
  const rebuilds = ([size, pool]) => {
    const matrix = matrixOf(size, (i, j) => pool[(Math.min(i, j) * size + Math.max(i, j)) % pool.length]);
    const { values, vectors } = symmetricEigen(matrix, size);
    const product = (weight) =>
      matrixOf(size, (i, j) =>
        values.reduce((s, x, k) => s + weight(x) * vectors[k * size + i] * vectors[k * size + j], 0),
      );
    const scale = Math.max(...matrix.map(Math.abs), 1e-300);
    return (
      product((x) => x).every((x, at) => Math.abs(x - matrix[at]) <= 1e-13 * scale) &&
      product(() => 1).every((x, at) => Math.abs(x - Number(at % (size + 1) === 0)) < 1e-13)
    );
  };
  fc.assert(fc.property(matrices, rebuilds), { seed: 1, numRuns: 2000 });
});
