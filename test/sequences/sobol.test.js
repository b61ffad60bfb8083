import { describe, expect, test } from "vitest";
import { joeKuo } from "../../src/joe-kuo.js";
import { createRng } from "../../src/random/index.js";
import { scrambledSobol, sobol } from "../../src/sequences/sobol.js";
import { uniformScore, Z_LIMIT } from "../support/fit.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";
import { boxesHit, column, columnsOf, errorShape, mean } from "./support.js";

// Jäckel (2001), table 8.3: each polynomial's digits, then its free direction numbers.
const JAECKEL = `11 1,111 1 1,1011 1 3 7,1101 1 1 5,10011 1 3 1 1,11001 1 1 3 7,100101 1 3 3 9 9,101001 1 3 7 7 21,
  101111 1 1 5 11 27,110111 1 1 7 3 29,111011 1 3 7 13 3,111101 1 3 5 1 15,1000011 1 1 1 9 23 37,1011011 1 1 3 13 11 7,
  1100001 1 3 3 5 19 33,1100111 1 1 7 13 25 5,1101101 1 1 1 3 13 39,1110011 1 3 5 11 7 11,10000011 1 3 1 7 3 23 79,
  10001001 1 3 1 15 17 63 13,10001111 1 3 3 3 25 17 115,10010001 1 3 7 9 31 29 17,10011101 1 1 3 15 29 15 41,
  10100111 1 3 1 9 5 21 119,10101011 1 1 5 5 1 27 33,10111001 1 1 3 1 23 13 75,10111111 1 1 7 7 19 25 105,
  11000001 1 3 5 5 21 9 7,11001011 1 1 1 15 5 49 59,11010011 1 3 5 15 17 19 21,11010101 1 1 7 11 13 29 3`
  .split(",")
  .map((line) => {
    const [digits, ...initial] = line.trim().split(" ");
    const coefficients = parseInt(`0${digits.slice(1, -1)}`, 2);
    return { degree: initial.length, coefficients, initial: initial.map(Number) };
  });

describe("plain", () => {
  test.each(fixture("sobol"))("point $index of $dimension dimensions", ({ dimension, index, columns, values }) => {
    const directions = dimension > 1024 ? joeKuo : undefined;
    const point = sobol({ dimension, scramble: false, directions }).points(1, index);
    expect(columns.map((d) => point[d])).toEqual(values);
  });

  test("the built-in table is the start of the whole one", () => {
    const far = (directions) => sobol({ dimension: 1024, scramble: false, directions }).points(1, 0xaaaa_aaaa);
    expect(far(undefined)).toEqual(far(joeKuo));
  });

  test("a user's table gives Jäckel's direction numbers", () => {
    const sequence = sobol({ dimension: 32, scramble: false, directions: JAECKEL });
    // The Gray code of 2^i − 1 has one bit.
    const numbers = (d) => Array.from({ length: 10 }, (_, i) => sequence.points(1, (2 << i) - 1)[d] * (2 << i));
    expect(numbers(1)).toEqual([1, 3, 5, 15, 17, 51, 85, 255, 257, 771]);
    expect(numbers(2)).toEqual([1, 1, 7, 11, 13, 61, 67, 79, 465, 721]);
    expect(numbers(3)).toEqual([1, 3, 7, 5, 7, 43, 49, 147, 439, 1013]);
    expect(numbers(31)).toEqual([1, 1, 7, 11, 13, 29, 3, 15, 279, 17]);
  });

  test("Jäckel's first seven points are a Latin hypercube", () => {
    const points = sobol({ dimension: 4, scramble: false, directions: JAECKEL }).points(7, 1);
    expect(points.map((x) => 8 * x).join("")).toBe("4444626226263351771551331577");
  });

  test("Jäckel's table has property A, and property A′ up to six dimensions only", () => {
    const boxes = (dimension, parts) =>
      boxesHit(
        sobol({ dimension, scramble: false, directions: JAECKEL }).points(parts ** dimension),
        Array(dimension).fill(parts),
      );
    expect([boxes(14, 2), boxes(6, 4)]).toEqual([2 ** 14, 4 ** 6]);
    expect(boxes(7, 4)).toBeLessThan(4 ** 7);
  });
});

describe.each(["nested", "linear"])("%s scramble", (scramble) => {
  test("keeps the net", () => {
    const points = sobol({ dimension: 2, scramble, seed: 1 }).points(1024, 3072);
    for (let k = 0; k <= 10; k++) expect(boxesHit(points, [1 << k, 1024 >> k])).toBe(1024);
  });

  test("makes a point uniform, in its last digits too", () => {
    const values = Array.from({ length: 500 }, (_, seed) => [...sobol({ dimension: 8, scramble, seed }).points(1, 5)]);
    expect(uniformScore(values.flat(), 32)).toBeLessThan(Z_LIMIT);
    const lastDigits = values.flat().map((x) => (x * 2 ** 44) % 1);
    expect(uniformScore(lastDigits, 32)).toBeLessThan(Z_LIMIT);
  });
});

describe("replications for jobs", () => {
  const errorsOf = (count, replications, error) => {
    const rng = createRng({ seed: 1 });
    return Array.from({ length: replications }, () => error(...columnsOf(scrambledSobol(2, rng), 2, 0, count)));
  };
  const squareError = (x, y) => mean(x.map((_, i) => (x[i] + y[i]) ** 2)) - 7 / 6;

  test.each([
    [0, 256],
    [5, 2],
    [1023, 77],
    [2 ** 32 - 256, 256],
  ])("columns from %i are the public points", (start, count) => {
    const points = sobol({ dimension: 7, scramble: "nested", seed: 3 }).points(count, start);
    const columns = columnsOf(scrambledSobol(7, createRng({ seed: 3 })), 7, start, count);
    columns.forEach((values, d) => expect(values).toEqual(column(points, 7, d)));
  });

  test("have the variance of Owen's scramble, and normal errors", () => {
    const { meanSquare, kurtosis } = errorShape(errorsOf(256, 4000, (x) => mean(x) - 0.5));
    // The mean of n stratified uniforms has the variance 1/(12 n³). Both limits are 4.5 standard errors.
    expect(Math.abs(meanSquare * 12 * 256 ** 3 - 1)).toBeLessThan(0.1);
    expect(Math.abs(kurtosis)).toBeLessThan(0.35);
  });

  test("integrate (x + y)² with a mean squared error that falls nearly as n^−3", () => {
    const [few, many] = [64, 4096].map((count) => errorShape(errorsOf(count, 200, squareError)).meanSquare);
    expect(Math.log2(many / few) / 6).toBeLessThan(-2.8);
  });

  test("give a t interval over 16 of them that covers 95%", () => {
    const errors = errorsOf(128, 16_000, squareError);
    const covered = Array.from({ length: 1000 }, (_, run) => {
      const group = errors.slice(16 * run, 16 * run + 16);
      const centre = mean(group);
      return Number(Math.abs(centre) < 2.1314 * Math.sqrt(mean(group.map((e) => (e - centre) ** 2)) / 15));
    });
    expect(Math.abs(mean(covered) - 0.95)).toBeLessThan(0.03);
  });
});

test.each([
  [{ dimension: 1025 }, "limit-exceeded", "wasmonte/joe-kuo"],
  [{ dimension: 21202, directions: joeKuo }, "limit-exceeded", "at most 21201"],
  [{ dimension: 33, directions: JAECKEL }, "limit-exceeded", "at most 32"],
  [{ dimension: 2, scramble: "nestde" }, "invalid-argument", 'Did you mean "nested"'],
  [{ dimension: 2, directions: "joe-kuo" }, "invalid-argument", "sobol.directions"],
  [{ dimension: 9, directions: { dimensions: 9, packed: "CJ" } }, "invalid-argument", "directions must be"],
  [{ dimension: 2, directions: [null] }, "invalid-argument", "directions[0]"],
  [{ dimension: 2, directions: [{ degree: 2, coefficients: 1, initial: [1, 2] }] }, "invalid-argument", "initial[1]"],
  [{ dimension: 2, directions: [{ degree: 2, coefficients: 1, initial: [1, 5] }] }, "invalid-argument", "below 4"],
  [{ dimension: 2, directions: [{ degree: 2, coefficients: 2, initial: [1, 3] }] }, "invalid-argument", "coefficients"],
  [{ dimension: 2, directions: [{ degree: 2, coefficients: 1, initial: [1] }] }, "invalid-argument", "a list of 2"],
])("refuses bad options %#", (options, code, message) => {
  expect(() => sobol(options)).toThrow(refusal(code, message));
});

test("the default scramble is the linear one, and its errors on (x + y)² fall at least as n^−1.4", () => {
  const pointsOf = (options, count) => sobol({ dimension: 2, ...options }).points(count);
  for (const scramble of [true, "linear"]) expect(pointsOf({ scramble, seed: 1 }, 8)).toEqual(pointsOf({ seed: 1 }, 8));
  const [few, many] = [64, 4096].map((count) => {
    const errors = Array.from({ length: 200 }, (_, seed) => {
      const points = pointsOf({ seed }, count);
      return Math.abs(mean(column(points, 2, 0).map((x, i) => (x + points[2 * i + 1]) ** 2)) - 7 / 6);
    });
    return mean(errors);
  });
  expect(few / many).toBeGreaterThan(64 ** 1.4);
});
