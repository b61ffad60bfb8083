import { expect, test } from "vitest";
import { createRng, diagnoseChains, normal } from "../../src/index.js";
import { Z_LIMIT } from "../support/fit.js";
import { refusal } from "../support/refusal.js";
import { codesOf, runChains } from "./support.js";

/** Stationary AR(1) series of variance 1, whose mean has variance (1 + φ) / (1 − φ) / length. */
function autoregressions(rng, phi, count, length) {
  return Array.from({ length: count }, () => {
    const x = normal().sample(rng, length);
    for (let t = 1; t < length; t++) x[t] = phi * x[t - 1] + Math.sqrt(1 - phi * phi) * x[t];
    return x;
  });
}

const meanOf = (values) => values.reduce((sum, x) => sum + x) / values.length;

function expectCoverage(estimates, exact) {
  const share = meanOf(estimates.map(({ interval: [low, high] }) => Number(low < exact && exact < high)));
  expect(Math.abs(share - 0.95)).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / estimates.length));
}

test("R-hat and the batch-means error of a case worked by hand", () => {
  // Four halves of 16 values, each ±1 about 0, 0, 0 and 2: W = 16/15, and the halves' means have variance 1.
  const half = (centre) => Array.from({ length: 16 }, (_, i) => centre + (i % 2 ? 1 : -1));
  const result = diagnoseChains({
    chains: [
      [...half(0), ...half(0)],
      [...half(0), ...half(2)],
    ],
  });
  expect(result.value).toBe(0.5);
  expect(result.rHat).toBeCloseTo(Math.sqrt(2 / (16 / 15)), 12);
  expect(result.sd).toBeCloseTo(Math.sqrt((64 * 1.75) / 63), 12);
  // Of the 32 batches, 24 have mean 0 and 8 have mean 2. Student's t with 31 degrees is from SciPy.
  expect(result.stdError).toBeCloseTo(Math.sqrt(0.75 / 31), 12);
  expect((result.interval[1] - 0.5) / result.stdError).toBeCloseTo(2.0395134464, 6);
  expect(codesOf(result)).toEqual(["chains-disagree", "few-effective-samples"]);
});

test.each([
  [-0.5, 1000],
  [0, 1000],
  [0.5, 1000],
  [0.9, 5001],
])("an AR(1) series with coefficient %f has the exact effective size and error", (phi, length) => {
  const rng = createRng({ seed: 1 });
  const runs = Array.from({ length: 60 }, () => diagnoseChains({ chains: autoregressions(rng, phi, 4, length) }));
  const exact = (4 * length * (1 - phi)) / (1 + phi);
  expect(meanOf(runs.map((run) => run.effectiveSampleSize)) / exact).toBeCloseTo(1, 0.8);
  const variance = meanOf(runs.map((run) => run.stdError ** 2));
  expect(Math.abs(variance * exact - 1)).toBeLessThan(Z_LIMIT * Math.sqrt(2 / 31 / runs.length));
  expect(meanOf(runs.map((run) => run.rHat))).toBeCloseTo(1, 2);
});

test("splitting sees a drift in a single chain", () => {
  const [chain] = autoregressions(createRng({ seed: 1 }), 0, 1, 20_000);
  const { rHat } = diagnoseChains({ chains: [chain.map((x, t) => x + Number(t >= 10_000))] });
  expect(rHat).toBeCloseTo(Math.sqrt(1.5), 1.5);
});

test("the interval covers 95% of the time, near the least effective size", () => {
  const rng = createRng({ seed: 1 });
  expectCoverage(
    Array.from({ length: 1000 }, () => diagnoseChains({ chains: autoregressions(rng, 0.6, 4, 400) })),
    0,
  );
});

test("so does that of mcmc, on a skewed target", async () => {
  const options = {
    logPdf: "2*log(x) - x",
    domain: [0, null],
    start: 3,
    method: "random-walk",
    scale: 4,
    adapt: false,
  };
  const runs = [];
  for (let seed = 0; seed < 300; seed++) runs.push(await runChains({ ...options, burnIn: 50, draws: 1000, seed }));
  expectCoverage(runs, 3);
});

test("one long visit to a rare event is not trusted", () => {
  const chains = Array.from({ length: 4 }, () => new Float64Array(20_000));
  chains[2].fill(1, 100, 140);
  expect(codesOf(diagnoseChains({ chains }))).toEqual(["dominant-sample"]);
});

test("chains that never move are not called exact", () => {
  const still = (x) => new Array(40).fill(x);
  const agreeing = diagnoseChains({ chains: [still(1), still(1)] });
  expect(agreeing).toMatchObject({ value: 1, stdError: 0, effectiveSampleSize: 0 });
  expect(codesOf(agreeing)).toContain("replications-agree");
  expect(diagnoseChains({ chains: [still(1), still(2)] }).rHat).toBe(Infinity);
});

test.each([
  [[], "chains must be"],
  [[[1, 2, 3]], "chains[0].length"],
  [[new Float64Array(40), new Float64Array(41)], "chains[1].length"],
  [[new Float64Array(40).fill(NaN, 7)], "chains[0][7]"],
])("bad chains are refused: %#", (chains, message) => {
  expect(() => diagnoseChains({ chains })).toThrow(refusal("invalid-argument", message));
});
