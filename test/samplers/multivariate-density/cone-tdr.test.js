import { describe, expect, it } from "vitest";
import { coneTdr, createRng } from "../../../src/index.js";
import { describeConeTables, percentFor, squares, upTo } from "../../support/cone-tables.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { drawPoints, expectMean, expectRepeatablePoints } from "../../support/points.js";
import { refusal } from "../../support/refusal.js";

describeConeTables((cones) => cones <= 4096);

it("makes the target of Table 5 as easy as a round one, by whitening", () => {
  expect(percentFor([1, 1e-8], { cones: 32, whiten: true })).toBeCloseTo(73.3, 1);
  expect(percentFor([1e12, 1, 1e-12], { cones: 256, whiten: true })).toBeCloseTo(71.2, 1);
});

describe("coneTdr on heavy tails", () => {
  it.each([0.5, 1, 5])("draws a Student density with %f degrees of freedom", (df) => {
    const sampler = coneTdr({ pdf: `(1 + (x1^2 + x2^2)/${df})^(-(${df} + 2)/2)`, dimension: 2, c: -1 / (df + 2) });
    expect((2 * Math.PI) / sampler.info.hatVolume).toBeGreaterThan(0.7);
    const points = drawPoints(sampler, 50_000);
    expect(uniformScore(points.map(([x, y]) => (1 + (x * x + y * y) / df) ** (-df / 2)))).toBeLessThan(Z_LIMIT);
    expect(uniformScore(points.map(([x, y]) => 0.5 + Math.atan2(y, x) / (2 * Math.PI)))).toBeLessThan(Z_LIMIT);
  });

  it("gives Cauchy margins in four dimensions, and the same draws however they are split", () => {
    const sampler = coneTdr({ logPdf: `-2.5*log(1 + ${squares(upTo(4))})`, dimension: 4, c: -0.2 });
    expect(uniformScore(drawPoints(sampler).map((x) => 0.5 + Math.atan(2 * x[3]) / Math.PI))).toBeLessThan(Z_LIMIT);
    expectRepeatablePoints(sampler);
  });

  it("draws one on a box", () => {
    const sampler = coneTdr({
      pdf: "(1 + x1 + x2)^-3",
      dimension: 2,
      c: -1 / 3,
      domain: [
        [0, 1],
        [0, 1],
      ],
    });
    // The volume is 1/6, and the part with x1 < 1/2 is 7/60.
    expectMean(drawPoints(sampler), ([x]) => Number(x < 0.5), 0.7);
  });

  it("refuses one that is heavier than c allows", () => {
    for (const c of [0, -0.1]) {
      expect(() => coneTdr({ pdf: "(1 + x1^2 + x2^2)^-2", dimension: 2, c })).toThrow(
        refusal("invalid-density", "above its hat"),
      );
    }
  });
});

it("draws in ten dimensions", () => {
  const points = drawPoints(coneTdr({ logPdf: `-(${squares(upTo(10))})`, dimension: 10 }), 5000);
  for (const i of upTo(10)) expectMean(points, (x) => x[i - 1] ** 2, 1 / (2 * i));
});

it("splits the cones that have no touching point", () => {
  const sampler = coneTdr({ logPdf: "-(x1 - 3*x2)^2 - x2^2", dimension: 2, cones: 4 });
  expect(sampler.info.cones).toBeGreaterThan(4);
  expectMean(drawPoints(sampler), ([x, y]) => x * y, 1.5);
});

it("gives up on a constant source", () => {
  const sampler = coneTdr({ logPdf: "-x1^2 - x2^2", dimension: 2 });
  expect(() => sampler.sample(createRng({ source: () => 0.999 }))).toThrow(refusal("stuck-source"));
});

it.each([
  [{ dimension: 11 }, "limit-exceeded", "dimension"],
  [{ cones: 48 }, "invalid-argument", "power of 2"],
  [{ dimension: 3, cones: 4 }, "invalid-argument", "at least 8"],
  [{ cones: 8, searchCones: 16 }, "invalid-argument", "searchCones"],
  [{ c: -0.5 }, "invalid-argument", "-1/2.5"],
  [{ logPdf: "-x1^2 - 1e-16*x2^2", cones: 4 }, "limit-exceeded", "whiten: true"],
])("refuses %j", (options, code, message) =>
  expect(() => coneTdr({ logPdf: "-x1^2 - x2^2", dimension: 2, ...options })).toThrow(refusal(code, message)),
);

it("does not take a plane from so far along a log-linear ray that rounding lowers it", () => {
  const logPdf = "-x1 - exp(-x1) - x2 - max(abs(x3), 1) - max(abs(x4), 1)";
  const sampler = coneTdr({
    logPdf,
    dimension: 4,
    domain: [
      [null, null],
      [0, null],
      [null, null],
      [null, null],
    ],
  });
  expect(uniformScore(drawPoints(sampler).map(([x]) => Math.exp(-Math.exp(-x))))).toBeLessThan(Z_LIMIT);
});
