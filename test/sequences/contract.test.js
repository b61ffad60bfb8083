import { describe, expect, test } from "vitest";
import { faure, halton, latinHypercube, niederreiter, sobol } from "../../src/sequences/index.js";
import { uniformScore, Z_LIMIT } from "../support/fit.js";
import { refusal } from "../support/refusal.js";
import { column } from "./support.js";

const SEQUENCES = {
  "linear Sobol'": sobol,
  "nested Sobol'": (options) => sobol({ ...options, scramble: "nested" }),
  Niederreiter: niederreiter,
  Halton: halton,
  Faure: faure,
  "Latin hypercube": (options) => latinHypercube({ ...options, size: 1_000_003 }),
};

describe.each(Object.entries(SEQUENCES))("%s", (_, make) => {
  test.each([1, 2, 5, 16, 131])("a point of %i dimensions depends only on its index", (dimension) => {
    const sequence = make({ dimension, seed: 1 });
    const count = Math.ceil(5000 / dimension) + 300;
    for (const start of [0, 77, sequence.size - count]) {
      const whole = sequence.points(count, start);
      const cuts = [0, 1, 3, 14, 290, count];
      const parts = cuts.slice(1).flatMap((end, i) => [...sequence.points(end - cuts[i], start + cuts[i])]);
      expect(parts.every((x, at) => x === whole[at] && x > 0 && x < 1)).toBe(true);
    }
  });

  test("a seed fixes the points, and one is drawn and reported if none is given", () => {
    const drawn = make({ dimension: 3 });
    expect(make({ dimension: 3, seed: drawn.seed }).fill(new Float64Array(30))).toEqual(drawn.points(10));
    const [first, second] = [1, 2].map((seed) => make({ dimension: 3, seed }).points(10));
    expect(first.some((x, at) => x === second[at])).toBe(false);
  });

  test("over seeds, a point is uniform in the square", () => {
    const points = Array.from({ length: 1000 }, (_, seed) => make({ dimension: 3, seed }).points(1, 6));
    const cells = points.map(([, x, y]) => (Math.floor(5 * x) + y) / 5);
    expect(uniformScore(cells, 25)).toBeLessThan(Z_LIMIT);
  });

  test("a coordinate does not depend on the dimension", () => {
    // Both give Faure's sequence the base 11.
    const [few, many] = [8, 11].map((dimension) => column(make({ dimension, seed: 1 }).points(50), dimension, 2));
    expect(few).toEqual(many);
  });

  test("refuses what it does not have", () => {
    const sequence = make({ dimension: 2, seed: 1 });
    expect(sequence.points(0, sequence.size)).toHaveLength(0);
    expect(() => sequence.points(2, sequence.size - 1)).toThrow(refusal("limit-exceeded", `${sequence.size}`));
    expect(() => sequence.points(1, -1)).toThrow(refusal("invalid-argument", "start"));
    expect(() => sequence.points(1.5)).toThrow(refusal("invalid-argument", "count"));
    expect(() => sequence.points(2 ** 31)).toThrow(refusal("limit-exceeded", "count"));
    expect(() => sequence.fill(new Float64Array(3))).toThrow(refusal("invalid-argument", "a multiple of 2"));
    expect(() => sequence.fill([0, 0])).toThrow(refusal("invalid-argument", "Float64Array"));
    expect(() => make({ dimension: 0 })).toThrow(refusal("invalid-argument", "dimension"));
    expect(() => make({ dimension: 1e6 })).toThrow(refusal("limit-exceeded", "dimension"));
  });
});

test.each([sobol, niederreiter, halton, faure])("plain %o starts at the origin, and takes no seed", (make) => {
  const sequence = make({ dimension: 1024, scramble: false });
  expect(sequence.seed).toBeUndefined();
  expect(sequence.points(1).every((x) => x === 0)).toBe(true);
  expect(sequence.points(2, 2 ** 32 - 2).every((x) => x >= 0 && x < 1)).toBe(true);
  expect(() => make({ dimension: 1, scramble: false, seed: 1 })).toThrow(refusal("invalid-argument", "seed"));
});
