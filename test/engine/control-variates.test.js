import { expect, test } from "vitest";
import { closedForm, estimate, logNormal, price } from "../../src/index.js";
import { BARRIER, CALL, CALL_VALUE, expectNear, INLINE, MARKET, warningCodes } from "../support/prices.js";

const SEEDS = 100;
/** One in twenty, with three binomial deviations to spare. */
const MOST_MISSES = 11;

async function outcomes(run, exact) {
  const results = [];
  for (let seed = 0; seed < SEEDS; seed++) results.push(await run(seed));
  const quiet = results.filter(({ warnings }) => warnings.length === 0);
  return {
    quiet: quiet.length,
    misses: quiet.filter(({ interval: [low, high] }) => exact < low || exact > high).length,
  };
}

function priced(model, product, options) {
  const contract = { model: { ...MARKET, ...model }, product: { ...CALL, ...product } };
  return outcomes(
    (seed) => price({ ...contract, controlVariate: true, seed, ...options }, INLINE),
    closedForm(contract),
  );
}

test.each([
  ["a call under a drift shift", () => priced({}, { strike: 200 }, { driftShift: "auto" })],
  ["the same on Sobol' points", () => priced({}, { strike: 200 }, { driftShift: "auto", sampling: "sobol" })],
  ["a put on a wild asset", () => priced({ volatility: 1 }, { right: "put", maturity: 30 })],
  [
    "the chance that a lognormal passes its median",
    () =>
      outcomes(
        (seed) =>
          estimate({ inputs: { x: logNormal({ sdLog: 5 }) }, value: "x > 1", controlVariate: true, seed }, INLINE),
        0.5,
      ),
  ],
])("a control's heavy tail does not spoil %s", async (_, run) => {
  const { quiet, misses } = await run();
  expect(quiet).toBeGreaterThan(90);
  expect(misses).toBeLessThanOrEqual(MOST_MISSES);
});

test("a call keeps a control whose tail it shares, with a warning once that is out of reach", async () => {
  const contract = { model: { ...MARKET, volatility: 0.5 }, product: { ...CALL, maturity: 9 } };
  expectNear(await price({ ...contract, controlVariate: true, seed: 1 }, INLINE), closedForm(contract), {
    maxError: 0.1,
  });
  expect((await priced({ volatility: 0.8 }, { maturity: 30 })).misses).toBeLessThanOrEqual(MOST_MISSES);
});

test("a control with a wrong mean is left out, with a warning", async () => {
  const controlVariate = [{ value: "x", mean: 1 }];
  const result = await estimate({ box: { x: [0, 2] }, value: "x^2", controlVariate, seed: 1 }, { workers: 1 });
  expectNear(result, 8 / 3);
  expect(warningCodes(result)).toEqual(["control-ignored"]);
});

test("a tolerance does not wait for an error that a near-perfect control has made negligible", async () => {
  const product = { ...BARRIER, knock: "down-and-out", barrier: 60 };
  const result = await price({ model: MARKET, product, controlVariate: true, tolerance: 0.05, seed: 1 }, INLINE);
  expect(result.converged).toBe(true);
  expect(result.paths).toBeLessThan(1e6);
  expect(result.value).toBeCloseTo(CALL_VALUE, 3);
});

test("every output carries the warning of a control that was left out", async () => {
  const job = { box: { x: [0, 2] }, value: { square: "x^2", cube: "x^3" }, seed: 1 };
  const { outputs } = await estimate({ ...job, controlVariate: [{ value: "x", mean: 1 }] }, INLINE);
  expect(Object.values(outputs).map(warningCodes)).toEqual([["control-ignored"], ["control-ignored"]]);
});
