import { describe, expect, test } from "vitest";
import { pathConstruction } from "../../src/engine/constructions/construction.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";

const evenly = (steps, end) => Array.from({ length: steps }, (_, i) => (end * (i + 1)) / steps);

/** Entry [row][k] is what output row `row` gets from input row k. */
function matrixOf(name, times, factors = 1) {
  const size = times.length * factors;
  const length = size + 3;
  return withKernel((kernel) => {
    const normals = kernel.filled(size * length, 0);
    const out = kernel.filled(size * length, NaN);
    for (let k = 0; k < size; k++) kernel.f64[normals / 8 + k * length + k] = 1;
    pathConstruction(name, times, factors).apply(kernel, normals, out, size, 8 * length);
    return Array.from({ length: size }, (_, row) => kernel.copyOut(out + 8 * row * length, size));
  });
}

/** The path that normal k alone makes. */
function pathOf(matrix, times, k) {
  let level = 0;
  return times.map((time, i) => (level += matrix[i][k] * Math.sqrt(time - (times[i - 1] ?? 0))));
}

describe.each(["incremental", "bridge", "spectral"])("%s", (name) => {
  test.each([
    [[2], 1],
    [evenly(14, 1), 3],
    [evenly(100, 30), 1],
    [[1e-12, 2e-12, 0.5, 0.500000001, 0.51, 3, 100], 2],
  ])("gives independent standard increments %#", (times, factors) => {
    const matrix = matrixOf(name, times, factors);
    const errors = matrix.flatMap((row, i) =>
      matrix.map((other, j) => Math.abs(row.reduce((sum, x, k) => sum + x * other[k], 0) - Number(i === j))),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-13);
    expect(matrix.every((row, i) => row.every((x, k) => x === 0 || (i - k) % factors === 0))).toBe(true);
  });
});

describe("bridge", () => {
  const peaks = (times) => {
    const matrix = matrixOf("bridge", times);
    return times.map((_, k) => pathOf(matrix, times, k)).map((path) => path.indexOf(Math.max(...path)) + 1);
  };

  test("fills the end, then the times with the most variance left", () => {
    expect(peaks(evenly(8, 0.7))).toEqual([8, 4, 2, 6, 1, 3, 5, 7]);
    expect(peaks(evenly(14, 1)).slice(0, 4)).toEqual([14, 7, 3, 10]);
    expect(peaks([0.01, 0.02, 0.04, 1, 2, 4])).toEqual([6, 5, 4, 3, 2, 1]);
  });

  test("takes very many steps", () => {
    expect(() => pathConstruction("bridge", evenly(200_000, 1), 1)).not.toThrow();
  });
});

describe("spectral", () => {
  test("gives Jäckel's components", () => {
    const times = evenly(12, 3);
    const matrix = matrixOf("spectral", times);
    fixture("spectral-path").components.forEach((printed, k) => {
      pathOf(matrix, times, k).forEach((x, i) => expect(Math.abs(x - printed[i])).toBeLessThan(5e-5));
    });
  });

  test("refuses too many steps", () => {
    expect(() => pathConstruction("spectral", evenly(513, 1), 1)).toThrow(refusal("limit-exceeded", "at most 512"));
  });
});
