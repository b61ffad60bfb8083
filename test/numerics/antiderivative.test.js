import { expect, test } from "vitest";
import { Antiderivative } from "../../src/numerics/antiderivative.js";
import { interpolate } from "../../src/numerics/interpolation.js";
import { runningSums } from "../../src/numerics/running-sum.js";

const integrate = (f, edges) =>
  new Antiderivative((xs, out) => out.set(xs.map(f)), edges, { tolerance: 1e-15, noise: 1e-16 });

test.each([
  ["a smooth function", Math.exp, Math.expm1],
  ["a pole at an end", (x) => 1 / Math.sqrt(x), (x) => 2 * Math.sqrt(x)],
  ["a jump next to an end", (x) => (x < 1e-6 ? 0 : 1), (x) => Math.max(0, x - 1e-6)],
])("integrates %s up to any point", (_, f, exact) => {
  const integral = integrate(f, [0, 1]);
  for (const x of [0.9, 1e-3, 0, 0.5, 1]) expect(integral.at(x)).toBeCloseTo(exact(x), 13);
});

test("notes a jump that falls on an edge", () => {
  expect(integrate((x) => (x < 0.25 ? 1 : 2), [0, 0.25, 0.5, 1]).jumps).toEqual([0.25]);
});

test("interpolation recovers a polynomial", () => {
  const xs = Float64Array.of(0, 1, 2, 4);
  const ys = xs.map((x) => 5 - 2 * x + x ** 3);
  expect([...interpolate(xs, ys)]).toEqual([5, -2, 0, 1]);
});

test("running sums do not drift, and a zero adds nothing", () => {
  const sums = runningSums(new Float64Array(200_000).map((_, i) => (i % 2 ? 0 : 0.1)));
  expect(sums.at(-1)).toBe(10_000);
  expect(sums.every((sum, i) => i % 2 === 0 || sum === sums[i - 1])).toBe(true);
});
