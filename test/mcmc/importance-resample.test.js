import { expect, test } from "vitest";
import {
  createRng,
  dirichlet,
  exponential,
  importanceResample,
  mcmc,
  normal,
  poisson,
  studentT,
} from "../../src/index.js";
import { fitScore, meanScore, Z_LIMIT } from "../support/fit.js";
import { refusal } from "../support/refusal.js";
import { codesOf, expectEstimate } from "./support.js";

const resample = (options) => importanceResample(createRng({ seed: 1 }), options);
const WIDE = { logPdf: "-x^2/2", proposal: normal({ sd: 2 }), size: 5000 };

test("a normal from a wider one has the exact quantiles, integral and effective size", () => {
  const { values, logIntegral, effectiveSampleSize, warnings } = resample(WIDE);
  expect(fitScore(values, [-1.959964, -0.67449, 0, 0.67449, 1.959964], [0.025, 0.25, 0.5, 0.75, 0.975])).toBeLessThan(
    Z_LIMIT,
  );
  expectEstimate(logIntegral, Math.log(2 * Math.PI) / 2, 0.003);
  // The weights' mean square is σ² / √(2σ² − 1).
  expect(effectiveSampleSize / 100_000).toBeCloseTo(Math.sqrt(7) / 4, 2);
  expect(logIntegral.stdError).toBeCloseTo(Math.sqrt((4 / Math.sqrt(7) - 1) / 100_000), 4);
  expect(warnings).toEqual([]);
});

test("a Dirichlet law from a uniform one, with a function for the target", () => {
  const options = { proposal: dirichlet({ alpha: [1, 1, 1] }), proposalLogPdf: "log(2)", size: 2000 };
  const { values, logIntegral } = resample({ ...options, pdf: ([a, b]) => a * a * b });
  [3 / 6, 2 / 6, 1 / 6].forEach((mean, i) => {
    expect(
      meanScore(
        values.filter((_, at) => at % 3 === i),
        mean,
      ),
    ).toBeLessThan(Z_LIMIT);
  });
  expectEstimate(logIntegral, Math.log(2 / 120), 0.01);
});

test("a candidate outside the domain has no weight, and a constant of any size does no harm", () => {
  const { values, logIntegral } = resample({ ...WIDE, logPdf: "5000 - x^2/2", domain: [0, null], size: 1000 });
  expect(Math.min(...values)).toBeGreaterThan(0);
  expectEstimate(logIntegral, 5000 + Math.log(Math.PI / 2) / 2, 0.02);
});

test("a proposal that is far from the target gets a warning", () => {
  expect(codesOf(resample({ ...WIDE, logPdf: "-(x - 9)^2/2", size: 10 }))).toEqual(["few-effective-samples"]);
});

test.each([
  [{ proposal: exponential() }, "invalid-argument", "must cover the domain"],
  [{ proposal: { type: "normal" } }, "invalid-argument", "proposal must be a sampler"],
  [{ domain: [100, 101] }, "invalid-density", "no density at any"],
  [{ logPdf: "log(x)" }, "invalid-density", "logPdf"],
  [{ size: 0 }, "invalid-argument", "size"],
  [{ candidates: 1 }, "invalid-argument", "candidates"],
])("bad input is refused: %#", (options, code, message) => {
  expect(() => resample({ ...WIDE, size: 10, ...options })).toThrow(refusal(code, message));
});

test("an end of the open domain that a discrete proposal draws is refused, with both remedies", () => {
  const counts = { logPdf: "x*log(0.5) - lgamma(x + 1)", proposal: poisson({ mean: 1 }), size: 100 };
  expect(() => resample({ ...counts, domain: [0, null] })).toThrow(refusal("invalid-argument", /-0\.5.* 0\.5/));
  expectEstimate(resample({ ...counts, domain: [-0.5, null] }).logIntegral, 0.5, 0.01);
});

test.each([
  [normal(), ["dominant-sample"]],
  [studentT({ df: 3 }), []],
])("tails that are too light give a warning, in a chain too: %#", async (proposal, codes) => {
  const target = { pdf: "(1 + x^2/5)^-3", proposal };
  expect(codesOf(resample({ ...target, size: 100 }))).toEqual(codes);
  const { warnings } = await mcmc({ ...target, method: "independence", start: 0, seed: 1 }, { workers: 0 });
  expect(warnings.filter(({ message }) => message.includes("too light")).map(({ code }) => code)).toEqual(codes);
});
