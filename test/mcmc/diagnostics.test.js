import { expect, test } from "vitest";
import { createRng, diagnoseChains } from "../../src/index.js";
import { Z_LIMIT } from "../support/fit.js";
import { fixture } from "../support/fixtures.js";
import { refusal } from "../support/refusal.js";
import { autoregressions, chainCases } from "./chain-cases.js";
import { codesOf, expectEstimate, runChains } from "./support.js";

const meanOf = (values) => values.reduce((sum, x) => sum + x) / values.length;

/** The autocorrelation time of an AR(1) series' indicator of its 5% tail, by Plackett's (1954) integral. */
function tailTime(phi) {
  const density = (r) => Math.exp(-(1.6448536 ** 2) / (1 + r)) / (2 * Math.PI * Math.sqrt(1 - r * r));
  const covariance = (rho) => rho * meanOf(Array.from({ length: 200 }, (_, i) => density((rho * (i + 0.5)) / 200)));
  return 1 + (2 * 100 * meanOf(Array.from({ length: 100 }, (_, lag) => covariance(phi ** (lag + 1))))) / (0.05 * 0.95);
}

function expectCoverage(estimates, exact) {
  const share = meanOf(estimates.map(({ interval: [low, high] }) => Number(low < exact && exact < high)));
  expect(Math.abs(share - 0.95)).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / estimates.length));
}

test("the batch-means error of a case worked by hand", () => {
  // Four halves of 16 values, each ±1 about 0, 0, 0 and 2.
  const half = (centre) => Array.from({ length: 16 }, (_, i) => centre + (i % 2 ? 1 : -1));
  const result = diagnoseChains({
    chains: [
      [...half(0), ...half(0)],
      [...half(0), ...half(2)],
    ],
  });
  expect(result.value).toBe(0.5);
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
])("an AR(1) series with coefficient %f has the exact effective sizes and error", (phi, length) => {
  const rng = createRng({ seed: 1 });
  const runs = Array.from({ length: 60 }, () => diagnoseChains({ chains: autoregressions(rng, phi, 4, length) }));
  const exact = (4 * length * (1 - phi)) / (1 + phi);
  expect(meanOf(runs.map((run) => run.effectiveSampleSize)) / exact).toBeCloseTo(1, 0.8);
  expect(meanOf(runs.map((run) => run.bulkEffectiveSampleSize)) / exact).toBeCloseTo(1, 0.8);
  expect((meanOf(runs.map((run) => run.tailEffectiveSampleSize)) * tailTime(phi)) / (4 * length)).toBeCloseTo(1, 0.8);
  const variance = meanOf(runs.map((run) => run.stdError ** 2));
  expect(Math.abs(variance * exact - 1)).toBeLessThan(Z_LIMIT * Math.sqrt(2 / 31 / runs.length));
  expect(meanOf(runs.map((run) => run.rHat))).toBeCloseTo(1, 2);
});

const CASES = chainCases();

test.each(fixture("chain-diagnostics").cases)("$name: R-hat and the effective sizes are ArviZ's", (expected) => {
  const chains = CASES[expected.name];
  const result = diagnoseChains({ chains });
  // Beyond 8,192 draws the ranks are those in a subsample.
  expect(result.rHat).toBeCloseTo(expected.rHat, 4 * chains[0].length > 8192 ? 3 : 12);
  expect(codesOf(result).includes("chains-disagree")).toBe(expected.rHat > 1.01);
  // Effective sizes are comparable only where the chains agree, and are too short to be averaged down.
  if (expected.rHat > 1.01 || chains[0].length > 2048) return;
  // ArviZ ends its sum of autocorrelations in another way.
  expect(Math.abs(result.bulkEffectiveSampleSize / expected.bulk - 1)).toBeLessThan(0.05);
  expect(Math.abs(result.tailEffectiveSampleSize / expected.tail - 1)).toBeLessThan(0.05);
});

test("a tail that is visited in long stays is warned of, though the mean is good", () => {
  const chains = autoregressions(createRng({ seed: 1 }), 0, 4, 4000).map((chain) =>
    chain.map((x, t) => (t % 2000 < 100 ? 1.01 + x / 1e6 : Math.tanh(x))),
  );
  const { effectiveSampleSize, warnings } = diagnoseChains({ chains });
  expect(effectiveSampleSize).toBeGreaterThan(400);
  expect(warnings).toEqual([{ code: "few-effective-samples", message: expect.stringContaining("in the tails") }]);
});

test.each([
  [0.05, -1.6448536269514729],
  [0.5, 0],
])("the interval of the quantile at %f covers 95% of the time", (level, exact) => {
  const rng = createRng({ seed: 1 });
  const run = () => diagnoseChains({ chains: autoregressions(rng, 0.6, 4, 500), quantiles: [level] }).quantiles[0];
  expectCoverage(Array.from({ length: 400 }, run), exact);
});

test("mcmc gives posterior quantiles, and warns of one that is too far out", async () => {
  const options = { logPdf: "-x", domain: [0, null], start: 1, quantiles: [0.025, 0.5, 0.975, 0.99999] };
  const { outputs, warnings } = await runChains(options);
  for (const each of outputs.x.quantiles.slice(0, 3)) expectEstimate(each, -Math.log(1 - each.level), 0.07);
  expect(warnings).toEqual([{ code: "few-effective-samples", message: expect.stringContaining("0.99999 quantile") }]);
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
