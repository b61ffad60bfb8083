import { expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { distribution } from "../../../src/samplers/distribution.js";
import {
  beta,
  exponential,
  gamma,
  integer,
  orderStatistics,
  uniform,
} from "../../../src/samplers/distributions/index.js";
import { chiSquaredScore, meanScore, uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { scoreAgainst } from "./support.js";

const draw = (options, size) => orderStatistics(options).sample(createRng({ seed: 1 }), size);

test("the fifth of 25 normals has the mean in Gentle's (2003) exercise", () => {
  const sampler = distribution({ type: "orderStatistics", of: { type: "normal" }, size: 25, ranks: [5] });
  const copy = distribution(JSON.parse(JSON.stringify(sampler)));
  expect(meanScore(copy.sample(createRng({ seed: 1 }), 2e5), -0.90501)).toBeLessThan(Z_LIMIT);
});

test("several ranks have their joint distribution", () => {
  const values = draw({ of: uniform(), size: 10, ranks: [2, 3, 9] }, 1e5);
  const gap = (from, to) => new Float64Array(1e5).map((_, i) => values[3 * i + to] - values[3 * i + from]);
  expect(scoreAgainst(beta({ alpha: 1, beta: 10 }), gap(0, 1))).toBeLessThan(Z_LIMIT);
  expect(scoreAgainst(beta({ alpha: 7, beta: 4 }), gap(0, 2))).toBeLessThan(Z_LIMIT);
});

test.each([exponential(), gamma({ shape: 2.5 })])("the greatest of 1e15 keeps its digits", (of) => {
  const values = draw({ of, size: 1e15, ranks: [1e15] }, 1e4);
  expect(uniformScore(values.map((x) => Math.exp(-1e15 * of.sf(x))))).toBeLessThan(Z_LIMIT);
});

test("the greater of two dice", () => {
  const counts = new Array(6).fill(0);
  for (const face of draw({ of: integer({ min: 1, max: 6 }), size: 2, ranks: [2] }, 1e5)) counts[face - 1]++;
  expect(
    chiSquaredScore(
      counts,
      [1, 3, 5, 7, 9, 11].map((ways) => ways / 36),
    ),
  ).toBeLessThan(Z_LIMIT);
});

test("ranks must rise, and lie in the sample", () => {
  for (const ranks of [
    [2, 2],
    [1, 6],
  ]) {
    expect(() => orderStatistics({ of: uniform(), size: 5, ranks })).toThrow(refusal("invalid-argument", "ranks[1]"));
  }
});
