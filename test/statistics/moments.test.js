import fc from "fast-check";
import { expect, test } from "vitest";
import { createRng, normal } from "../../src/index.js";
import { criticalValue } from "../../src/statistics/estimate.js";
import { mergeMoments, summarize, varianceOf } from "../../src/statistics/moments.js";

test("the variance of 1e9 plus a standard normal is that of the normal, merged from pieces", () => {
  const noise = normal().sample(createRng({ seed: 1 }), 100_000);
  const pieces = Array.from({ length: 100 }, (_, i) =>
    summarize(noise.slice(1000 * i, 1000 * (i + 1)).map((z) => 1e9 + z)),
  );
  const variance = varianceOf(pieces.reduce(mergeMoments));
  expect(variance).toBeCloseTo(varianceOf(summarize(noise)), 6);
  expect(variance).toBeCloseTo(1, 1);
});

test("a summary agrees with the textbook sums, however it is split", () => {
  const values = fc.array(fc.integer({ min: -5, max: 5 }), { minLength: 1, maxLength: 40 });
  const property = fc.property(values, values, (a, b) => {
    const all = [...a, ...b];
    const mean = all.reduce((sum, x) => sum + x) / all.length;
    expect(mergeMoments(summarize(a), summarize(b))).toEqual({
      count: all.length,
      mean: expect.closeTo(mean, 12),
      squares: expect.closeTo(
        all.reduce((sum, x) => sum + (x - mean) ** 2, 0),
        10,
      ),
      nonZero: all.filter((x) => x !== 0).length,
      lowest: Math.min(...all),
      highest: Math.max(...all),
    });
  });
  fc.assert(property, { seed: 1 });
});

// SciPy's t.ppf(0.975, degrees).
test.each([
  [1, 12.706205],
  [5, 2.570582],
  [15, 2.13145],
  [1000, 1.962339],
])("Student's t with %i degrees of freedom", (degrees, value) => expect(criticalValue(degrees)).toBeCloseTo(value, 3));
