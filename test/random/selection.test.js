import { describe, expect, test } from "vitest";
import { choice, createRng, randomInteger, reservoir, shuffle } from "../../src/index.js";
import { chiSquaredScore, Z_LIMIT } from "../support/fit.js";
import { refusal } from "../support/refusal.js";

const upTo = (length) => Array.from({ length }, (_, i) => i);

/** The score of `draw`, which should give each of `outcomes` results equally often. */
function evennessScore(outcomes, draw, size = 100 * outcomes) {
  const rng = createRng({ seed: 1 });
  const counts = new Map();
  for (let i = 0; i < size; i++) {
    const key = String(draw(rng));
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  return counts.size === outcomes
    ? chiSquaredScore([...counts.values()], Array(outcomes).fill(1 / outcomes))
    : Infinity;
}

describe("randomInteger", () => {
  test("is Lemire's method on whole words, rejections included", () => {
    const bound = 2n ** 53n - 2n ** 41n + 1n;
    const kept = [...createRng({ seed: 1 }).raw(20_000)].filter(
      (word) => (word * bound) % 2n ** 64n >= 2n ** 64n % bound,
    );
    expect(kept.length).toBeLessThan(20_000);
    const drawn = randomInteger(createRng({ seed: 1 }), -5, Number(bound) - 6, kept.length);
    expect([...drawn]).toEqual(kept.map((word) => Number((word * bound) >> 64n) - 5));
  });

  test("includes both ends, evenly, one at a time or many", () => {
    expect(evennessScore(7, (rng) => randomInteger(rng, -3, 3), 7000)).toBeLessThan(Z_LIMIT);
    const rng = createRng({ generator: "minstd", seed: 1 });
    expect([...randomInteger(rng.clone(), 1, 6, 50)]).toEqual(upTo(50).map(() => randomInteger(rng, 1, 6)));
    expect(randomInteger(rng, 4, 4)).toBe(4);
  });

  test.each([
    [3, 2],
    [0.5, 2],
    [0, Infinity],
    [-1, 2 ** 53 - 1],
    [0, 1, -1],
  ])("refuses %s to %s", (...range) => {
    expect(() => randomInteger(createRng(), ...range)).toThrow(refusal("invalid-argument"));
  });
});

test("shuffle gives every order equally often, as swapping with any place does not", () => {
  expect(evennessScore(24, (rng) => shuffle(rng, Uint8Array.of(0, 1, 2, 3)))).toBeLessThan(Z_LIMIT);
  const naive = (rng) =>
    upTo(4).reduce((items, place) => {
      const other = randomInteger(rng, 0, 3);
      [items[place], items[other]] = [items[other], items[place]];
      return items;
    }, upTo(4));
  expect(evennessScore(24, naive)).toBeGreaterThan(Z_LIMIT);
});

test("a choice without replacement is the start of a shuffle, across blocks", () => {
  const shuffled = shuffle(createRng({ seed: 1 }), upTo(5000));
  expect(choice(createRng({ seed: 1 }), upTo(5000), { size: 5000, replace: false })).toEqual(shuffled);
  expect(shuffled.toSorted((a, b) => a - b)).toEqual(upTo(5000));
});

test("choice is even, with and without replacement", () => {
  expect(evennessScore(5, (rng) => choice(rng, upTo(5)))).toBeLessThan(Z_LIMIT);
  expect(evennessScore(25, (rng) => choice(rng, upTo(5), { size: 2 }))).toBeLessThan(Z_LIMIT);
  expect(evennessScore(20, (rng) => choice(rng, upTo(5), { size: 2, replace: false }))).toBeLessThan(Z_LIMIT);
});

test("a reservoir is even over ordered pairs, and over a long sequence", () => {
  expect(evennessScore(90, (rng) => reservoir(rng, upTo(10).values(), { size: 2 }))).toBeLessThan(Z_LIMIT);
  const long = upTo(1000);
  expect(evennessScore(20, (rng) => Math.floor(reservoir(rng, long, { size: 5 })[0] / 50))).toBeLessThan(Z_LIMIT);
});

test("empty and short lists", () => {
  const rng = createRng({ seed: 1 });
  expect(shuffle(rng, [])).toEqual([]);
  expect(choice(rng, [], { size: 0 })).toEqual([]);
  expect(reservoir(rng, "ab", { size: 5 }).sort()).toEqual(["a", "b"]);
  expect(() => choice(rng, [])).toThrow(refusal("invalid-argument", "at least one"));
  expect(() => choice(rng, [1], { size: 2, replace: false })).toThrow(refusal("invalid-argument", "at most 1"));
  expect(() => shuffle(rng, "ab")).toThrow(refusal("invalid-argument", "items"));
  expect(() => shuffle([1, 2], [])).toThrow(refusal("invalid-argument", "rng"));
  expect(() => reservoir(rng, 5, { size: 1 })).toThrow(refusal("invalid-argument", "iterable"));
});

test("a frozen list is not shuffled", () => {
  expect(() => shuffle(createRng(), Object.freeze([1, 2, 3]))).toThrow(refusal("invalid-argument", "not frozen"));
});

describe("choice with weights", () => {
  const weights = [5, 0, 1, 2];

  test.each([1, 1e299, 5e-324])("takes items in proportion, at a scale of %d", (scale) => {
    const rng = createRng({ seed: 1 });
    const scaled = weights.map((weight) => weight * scale);
    const counts = [0, 0, 0, 0];
    for (const item of choice(rng, upTo(4), { weights: scaled, size: 20_000 })) counts[item]++;
    for (let i = 0; i < 5000; i++) counts[choice(rng, upTo(4), { weights: scaled })]++;
    expect(counts[1]).toBe(0);
    expect(chiSquaredScore([counts[0], counts[2], counts[3]], [5 / 8, 1 / 8, 2 / 8])).toBeLessThan(Z_LIMIT);
  });

  test("without replacement, each item comes from those that are left", () => {
    const rng = createRng({ seed: 1 });
    const pairs = ["02", "03", "20", "23", "30", "32"];
    const counts = pairs.map(() => 0);
    const size = 30_000;
    for (let i = 0; i < size; i++)
      counts[pairs.indexOf(choice(rng, upTo(4), { weights, size: 2, replace: false }).join(""))]++;
    const chances = pairs.map(([first, second]) => ((weights[first] / 8) * weights[second]) / (8 - weights[first]));
    expect(counts.reduce((sum, count) => sum + count)).toBe(size);
    expect(chiSquaredScore(counts, chances)).toBeLessThan(Z_LIMIT);
    expect(choice(rng, ["a", "b", "c"], { weights: [1e-300, 1e300, 1], size: 3, replace: false })).toEqual([
      "b",
      "c",
      "a",
    ]);
  });

  test.each([
    [{ weights: [1, 2] }, "weights.length must be 4"],
    [{ weights: [1, 2, -1, 0] }, "weights[2]"],
    [{ weights: [0, 0, 0, 0] }, "at least one positive"],
    [{ weights, size: 4, replace: false }, "at most 3"],
    [{ replace: false }, "size is missing"],
  ])("refuses %j", (options, words) => {
    expect(() => choice(createRng(), upTo(4), options)).toThrow(refusal("invalid-argument", words));
  });
});
