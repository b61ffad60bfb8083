import { describe, expect, test } from "vitest";
import { phoenix } from "../../../examples/scripted-products.js";
import { closedForm, price } from "../../../src/index.js";
import { INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { differenceOf } from "./support.js";

const sensitivitiesOf = (job) => price({ ...job, sensitivities: true }, INLINE);
const scripted = (script) => ({ type: "script", maturity: 1, events: [{ on: 1, script }] });

describe("the sensitivities of a scripted product", () => {
  const cliquet = {
    type: "script",
    maturity: 1,
    state: { last: 0 },
    events: [
      { on: [0], script: "last = S" },
      { on: 4, script: "pay 100 * min(max(S / last - 1, -0.02), 0.05) at t + 0.3; pay last; last = S" },
    ],
  };
  test.each([
    { ...MARKET, rate: { times: [0.4, 2], zeroRates: [0.04, 0.05] } },
    { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0.3, rho: -0.7 },
    { type: "vasicek", rate: 0.05, kappa: 0.3, theta: 0.05, volatility: 0.002 },
  ])("with no jump are the differences on the same paths, under $type", async (model) => {
    const job = { model, product: cliquet, paths: 1024, seed: 1 };
    const result = await sensitivitiesOf(job);
    expect(warningCodes(result).filter((code) => /smoothing|difference/.test(code))).toEqual([]);
    for (const [key, { value, stdError }] of Object.entries(result.sensitivities)) {
      const difference = await differenceOf(job, key, 1e-8);
      expect(Math.abs(value - difference), key).toBeLessThanOrEqual(1e-3 * (Math.abs(difference) + stdError) + 1e-4);
    }
  });

  test.each([
    scripted("if S > 120 { pay 1 }"),
    scripted("if S <= 120 { stop }; pay 1"),
    { type: "expression", payoff: "S > 120", maturity: 1 },
    { type: "expression", payoff: "max(S - 120, 0) ? 1 : 0", maturity: 1 },
  ])("with a jump are a digital's: %j", async (product) => {
    const job = { model: MARKET, product, paths: 1 << 17, sampling: "sobol", seed: 1 };
    const digital = { model: MARKET, product: { type: "digital", right: "call", strike: 120, maturity: 1 } };
    const result = await sensitivitiesOf(job);
    expect(warningCodes(result)).toContain("smoothing-bias");
    expect(result.value).toBe((await price(job, INLINE)).value);
    for (const key of ["model.spot", "model.volatility", "model.rate"]) {
      const exact = await differenceOf(digital, key, 1e-5, closedForm);
      expect(Math.abs(result.sensitivities[key].value / exact - 1), key).toBeLessThan(0.015);
    }
  });

  test("that cannot be smoothed are taken by differences, and are not zero", async () => {
    const job = {
      model: MARKET,
      product: scripted("if S > 100 { pay 10 + sqrt(S - 100) }"),
      paths: 1 << 16,
      sampling: "sobol",
      seed: 1,
    };
    const { sensitivities } = await sensitivitiesOf(job);
    expect(sensitivities["model.spot"].value / (await differenceOf(job, "model.spot", 1))).toBeCloseTo(1, 1.5);
  });
});

test("the sensitivities of the worst-of phoenix agree with differences on common random numbers", async () => {
  const job = { ...phoenix, paths: 1 << 18, sampling: "sobol", seed: 1 };
  const { sensitivities } = await sensitivitiesOf(job);
  for (const [key, step] of Object.entries({
    "model.spot[1]": 1,
    "model.volatility[1]": 0.02,
    "model.correlation": 0.1,
  })) {
    const difference = await differenceOf(job, key, step);
    expect(Math.abs(sensitivities[key].value / difference - 1), key).toBeLessThan(0.02);
  }
});
