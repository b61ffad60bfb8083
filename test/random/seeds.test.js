import { describe, expect, test } from "vitest";
import { createRng, normal, restoreRng } from "../../src/index.js";
import { GENERATOR_NAMES } from "../../src/random/generator-table.js";
import { uniformScore, Z_LIMIT } from "../support/fit.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";

const start = (options) => createRng(options).raw(4).join();

describe.each(GENERATOR_NAMES)("%s", (generator) => {
  test("has a stream for each seed", () => {
    const seeds = [0, 1, 2 ** 32 + 1, 2 ** 31, 2n ** 64n + 1n, "a", "aa", "", "01"];
    expect(new Set(seeds.map((seed) => start({ generator, seed }))).size).toBe(seeds.length);
  });

  test("takes 42, 42n and '42' as one seed", () => {
    expect(new Set([42, 42n, "42"].map((seed) => start({ generator, seed }))).size).toBe(1);
  });

  test("refuses a state of the wrong size", () => {
    for (const state of [[], Array(700).fill(1)]) {
      expect(() => createRng({ generator, state })).toThrow(refusal("invalid-state", generator));
    }
  });
});

test("the first draws of consecutive seeds are uniform", () => {
  const firsts = Array.from({ length: 10_000 }, (_, seed) => createRng({ seed }).next());
  expect(Math.abs(uniformScore(firsts))).toBeLessThan(Z_LIMIT);
});

test.each([{}, { like: "r" }, { like: "numpy-legacy" }])("a seed that was drawn repeats the stream: %o", (options) => {
  const rng = createRng(options);
  expect(start({ ...options, seed: JSON.parse(JSON.stringify(rng.seed)) })).toBe(rng.raw(4).join());
});

test.each([NaN, 1.5, -1, -1n, 2 ** 53, null, {}])("the seed %s is refused", (seed) => {
  expect(() => createRng({ seed })).toThrow(refusal("invalid-argument", "seed"));
});

test.each([
  ["xoshiro256++x4", 4],
  ["xoshiro256++", 4],
  ["pcg64", 2],
  ["mrg32k3a", 6],
  ["mt19937", 624],
  ["mt19937-64", 312],
  ["minstd", 1],
  ["wichmann-hill", 3],
  ["lecuyer1988", 2],
  ["knuth-b", 258],
  ["ranlux24", 25],
  ["taus2", 3],
  ["r250", 250],
])("%s refuses a state of zeros, and takes another of that size", (generator, length) => {
  expect(() => createRng({ generator, state: Array(length).fill(0n) })).toThrow(refusal("invalid-state", "state"));
  const word = { ranlux24: 1, r250: 2 ** 32 - 1 }[generator] ?? 101;
  expect(createRng({ generator, state: Array(length).fill(word) }).seed).toBeUndefined();
});

test("options that contradict each other, or their system, are refused", () => {
  expect(() => createRng({ like: "r", generator: "pcg64" })).toThrow(refusal("invalid-argument", "not both"));
  expect(() => createRng({ seed: 1, state: [1, 2, 3, 4] })).toThrow(refusal("invalid-argument", "not both"));
  expect(() => createRng({ like: "r", seed: 2 ** 31 })).toThrow(refusal("invalid-argument", "below 2^31"));
  expect(() => createRng({ like: "python", seed: "a" })).toThrow(refusal("invalid-argument", "Python"));
  expect(() => createRng({ generator: "mt1993" })).toThrow(refusal("invalid-argument", 'mean "mt19937"'));
  expect(() => createRng({ generator: "minstd", state: [2 ** 31 - 1] })).toThrow(refusal("invalid-state"));
  const custom = (generator) => () => createRng({ generator });
  expect(custom({ multiplier: 31, modulus: 31 })).toThrow(refusal("invalid-argument", "generator.multiplier"));
  expect(custom({ multiplier: 3, modulus: 2n ** 64n + 1n })).toThrow(refusal("invalid-argument", "2^64"));
});

describe("a saved generator", () => {
  function saved() {
    const rng = createRng({ generator: "pcg64", seed: "text" }).substream(3).leapfrog(2)[1];
    normal({ method: "box-muller" }).sample(rng);
    return JSON.parse(JSON.stringify(rng));
  }

  test("is refused if any one character changes", () => {
    const text = JSON.stringify(saved());
    let tried = 0;
    for (const { index } of text.matchAll(/[0-9a-z]/g)) {
      const changed = text.slice(0, index) + (text[index] === "1" ? "2" : "1") + text.slice(index + 1);
      // The last digit of a double may not change its value.
      if (JSON.stringify(JSON.parse(changed)) === text) continue;
      expect(() => restoreRng(JSON.parse(changed))).toThrow(refusal("invalid-state"));
      tried++;
    }
    expect(tried).toBeGreaterThan(300);
  });

  test("is refused if a field is lost, or it is not one at all", () => {
    for (const name of Object.keys(saved())) {
      expect(() => restoreRng({ ...saved(), [name]: undefined })).toThrow(refusal("invalid-state"));
    }
    for (const value of [null, "{}", [], {}]) expect(() => restoreRng(value)).toThrow(refusal("invalid-state"));
    expect(() => restoreRng({ ...saved(), version: 2 })).toThrow(refusal("invalid-state", "version"));
  });

  test("survives a store that reorders its keys", () => {
    expect(restoreRng(Object.fromEntries(Object.entries(saved()).reverse())).toJSON()).toEqual(saved());
  });

  test("of version 1 opens, and goes on as it always has", () => {
    const rows = fixture("saved-generators");
    expect(rows.map((row) => row.saved.generator)).toEqual(expect.arrayContaining(GENERATOR_NAMES));
    for (const { saved, next, substream } of rows) {
      expect(restoreRng(saved).next()).toBe(next);
      if (substream) expect(restoreRng(saved).substream(1).substream(2).next()).toBe(substream);
    }
  });
});
