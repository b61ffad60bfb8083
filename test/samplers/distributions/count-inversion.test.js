import { expect, test } from "vitest";
import { withKernel } from "../../../src/kernel/kernel.js";
import { createRng } from "../../../src/random/index.js";
import { binomial, poisson } from "../../../src/samplers/distributions/index.js";

const MEANS = [0, 1e-300, 1e-5, 0.7, 5, 9.99, 10, 11.3, 17, 23.9, 24, 31.5, 60, 100, 777.7, 1e4, 3e6];
const CHANCES = [1e-12, 0.003, 0.1, 0.3, 0.5, 0.51, 0.9, 0.9999];
const BINOMIALS = MEANS.slice(2).flatMap((mean) =>
  CHANCES.map((p) => ({ n: Math.min(Math.ceil(mean / Math.min(p, 1 - p)), 1e15), p })),
);

/** What the SIMD kernel and the scalar one make of each level. */
function quantiles({ mean, n, p }, levels) {
  return withKernel((kernel) => {
    const { wasm } = kernel;
    const [out, { length }] = [kernel.copyIn(levels), levels];
    if (n === undefined) wasm.invertPoissonEach(out, kernel.filled(length, mean), out, length);
    else wasm.invertBinomialEach(out, kernel.filled(length, n), kernel.filled(length, p), out, length);
    const singly = levels.map((u) =>
      n === undefined ? wasm.poissonQuantile(u, mean) : wasm.binomialQuantile(u, n, p),
    );
    return [[...kernel.copyOut(out, length)], singly];
  });
}

// An expansion that is off by more than its bound gives a wrong count on one side of a step.
test("counts change at the steps of the CDF, in the middle and far into both tails", () => {
  const cases = [...MEANS.map((mean) => ({ mean })), ...BINOMIALS, { n: 0, p: 0.3 }, { n: 7, p: 0 }, { n: 7, p: 1 }];
  for (const parameters of cases) {
    const exact = "n" in parameters ? binomial(parameters) : poisson(parameters);
    const [levels, expected] = [[], []];
    const [first, last] = [1e-11, 1 - 1e-11].map((u) => exact.quantile(u));
    for (let k = first; k <= last; k += Math.ceil((last - first + 1) / 80)) {
      const inside = Math.max(1e-7 * exact.pdf(k), 1e-12);
      if (exact.pdf(k) < 4 * inside) continue;
      levels.push(exact.cdf(k - 1) + inside, exact.cdf(k) - inside);
      expected.push(k, k);
    }
    expect(levels.length).toBeGreaterThan(0);
    expect(quantiles(parameters, levels), JSON.stringify(parameters)).toEqual([expected, expected]);
  }
});

test.each([{ mean: 1e15 }, { mean: 3e11 }, { n: 1e15, p: 0.4 }, { n: 1e15, p: 1 - 1e-6 }])(
  "%j is within a count of its quantiles",
  (parameters) => {
    const exact = "n" in parameters ? binomial(parameters) : poisson(parameters);
    const levels = [2 ** -53, 1e-6, 0.3, 0.5, 0.99, 1 - 1e-6];
    for (const counts of quantiles(parameters, levels)) {
      counts.forEach((k, i) => expect(Math.abs(k - exact.quantile(levels[i]))).toBeLessThanOrEqual(1));
    }
  },
);

test("the extreme uniforms give counts in the far tails of the support", () => {
  for (const parameters of BINOMIALS) {
    const exact = binomial(parameters);
    for (const [low, high] of quantiles(parameters, [1e-300, 1 - 2 ** -53])) {
      expect(low >= 0 && low <= exact.quantile(1e-13), JSON.stringify(parameters)).toBe(true);
      expect(high <= parameters.n && high >= exact.quantile(1 - 1e-13), JSON.stringify(parameters)).toBe(true);
    }
  }
});

test("with a parameter for each draw, inversion gives the quantile of each uniform", () => {
  const size = 1003;
  const rng = createRng({ seed: 2 });
  const mean = Float64Array.from({ length: size }, () => 300 * rng.next() ** 3);
  const [n, p] = [mean.map(Math.round), rng.fill(new Float64Array(size))];
  const uniforms = rng.clone().fill(new Float64Array(size));
  expect(poisson({ mean, method: "inversion" }).sample(rng.clone(), size)).toEqual(
    uniforms.map((u, i) => poisson({ mean: mean[i] }).quantile(u)),
  );
  expect(binomial({ n, p, method: "inversion" }).sample(rng, size)).toEqual(
    uniforms.map((u, i) => binomial({ n: n[i], p: p[i] }).quantile(u)),
  );
});
