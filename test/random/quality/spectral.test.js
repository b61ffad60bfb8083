import { expect, test } from "vitest";
import { spectralTest } from "../../../src/index.js";
import { refusal } from "../../support/refusal.js";

const MODULUS = 2 ** 31 - 1;

test.each([
  [16807, [0.3375, 0.4412, 0.5752, 0.7361, 0.6454], [282475250, 408197, 21682, 4439, 895]],
  [950706376, [0.8574, 0.8985, 0.8692, 0.8337, 0.8274], [1823042489, 1693189, 49508, 5694, 1471]],
])("the figures of Gentle (2003) for the multiplier %s", (multiplier, merits, squares) => {
  const figures = spectralTest({ generator: { multiplier, modulus: MODULUS }, dimensions: 6 });
  expect(figures.map(({ merit }) => merit)).toEqual(merits.map((merit) => expect.closeTo(merit, 4)));
  expect(figures.map(({ nuSquared }) => nuSquared)).toEqual(squares.map(String));
});

test("randu has the figures in the table of Knuth (1997)", () => {
  const figures = spectralTest({ generator: "randu", dimensions: 6 });
  expect(figures.map(({ nuSquared }) => Number(nuSquared))).toEqual([536936458, 118, 116, 116, 116]);
});

test("the lines of the generators modulo 31, one of which is the other leapt by 19", () => {
  const gap = (multiplier, stride) => 31 * spectralTest({ generator: { multiplier, modulus: 31 }, stride })[0].gap;
  expect(gap(3)).toBeCloseTo(31 / Math.sqrt(10), 12);
  expect(gap(12)).toBeCloseTo(5.757, 3);
  expect(gap(3, 19)).toBe(gap(12));
});

test("every multiplier of a small modulus agrees with a search of all short vectors", () => {
  const modulus = 101;
  for (let a = 1; a < modulus; a++) {
    let shortest = Infinity;
    for (let code = 0; code < 9 ** 4; code++) {
      const h = [1, 9, 81, 729].map((place) => (Math.floor(code / place) % 9) - 4);
      if ((h[0] + a * (h[1] + a * (h[2] + a * h[3]))) % modulus !== 0 || h.every((x) => x === 0)) continue;
      shortest = Math.min(
        shortest,
        h.reduce((sum, x) => sum + x * x, 0),
      );
    }
    expect(spectralTest({ generator: { multiplier: a, modulus }, dimensions: 4 })[2].nuSquared).toBe(String(shortest));
  }
});

test("mrg32k3a has the merit that L'Ecuyer (1999) gives", () => {
  const figures = spectralTest({ generator: "mrg32k3a" });
  expect(figures.map(({ dimension }) => dimension)).toEqual([4, 5, 6, 7, 8]);
  expect(Math.min(...figures.map(({ merit }) => merit))).toBeCloseTo(0.68561, 5);
});

test("a generator with no lattice is refused", () => {
  expect(() => spectralTest({ generator: "mt19937" })).toThrow(refusal("unsupported", "congruential"));
  expect(() => spectralTest({ generator: "mrg32k3a", dimensions: 3 })).toThrow(
    refusal("invalid-argument", "at least 4"),
  );
});
