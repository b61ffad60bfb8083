import { expect, test } from "vitest";
import { createRng } from "../../src/random/index.js";
import { halton, scrambledHalton } from "../../src/sequences/halton.js";
import { boxesHit, columnsOf, errorShape, mean } from "./support.js";

test("point 37 is Jäckel's (2001)", () => {
  expect([...halton({ dimension: 4, scramble: false }).points(1, 37)]).toEqual([41 / 64, 31 / 81, 61 / 125, 19 / 49]);
});

test("points 15 to 19 are Gentle's (2003)", () => {
  const points = halton({ dimension: 3, scramble: false }).points(5, 15);
  expect([0, 3, 6, 9, 12].map((at) => points[at])).toEqual([0.9375, 0.03125, 0.53125, 0.28125, 0.78125]);
  expect([2, 5, 8, 11, 14].map((at) => points[at])).toEqual([0.12, 0.32, 0.52, 0.72, 0.92]);
});

test("the last point of the last dimension is a radical inverse in base 8161", () => {
  const [index, base] = [2 ** 32 - 1, 8161];
  const digits = [0, 1, 2].map((place) => Math.floor(index / base ** place) % base);
  const expected = digits.reduce((sum, digit) => sum * base + digit) / base ** 3;
  expect(halton({ dimension: 1024, scramble: false }).points(1, index)[1023]).toBe(expected);
});

test("any 8 · 27 · 25 scrambled points in a row fill those boxes", () => {
  expect(boxesHit(halton({ dimension: 3, seed: 1 }).points(5400, 12_345), [8, 27, 25])).toBe(5400);
});

test("a large base has errors far below random ones, without heavy tails", () => {
  const rng = createRng({ seed: 1 });
  const errors = Array.from({ length: 2000 }, () => mean(columnsOf(scrambledHalton(20, rng), 20, 0, 256)[19]) - 0.5);
  const { meanSquare, kurtosis } = errorShape(errors);
  expect(meanSquare * 12 * 256).toBeLessThan(0.12);
  expect(Math.abs(kurtosis)).toBeLessThan(0.5);
});
