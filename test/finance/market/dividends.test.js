import { describe, expect, test } from "vitest";
import { MODELS } from "../../../src/finance/models/models.js";
import { closedForm, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, INLINE, MARKET } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (model, product, options) => price({ model, product, paths: 1 << 16, seed: 1, ...options }, INLINE);
const rows = fixture("dividends");
const DIVIDENDS = [
  { time: 0.6, amount: 5 },
  { time: 0.2, amount: 4 },
];

describe("cash dividends", () => {
  test.each(rows)("$model.type $product.type $product.right $product.knock: $source", async (row) => {
    const options = row.product.type === "american" ? { paths: 1 << 15 } : { sampling: "sobol" };
    const result = await run(row.model, row.product, options);
    expectNear(result, row.value, { slack: row.slack, maxError: 0.003 * row.value });
  });

  // Each of these is Black–Scholes, or nearly, but takes its own way through a dividend.
  test.each([
    { type: "local-volatility", volatility: "0.25" },
    { type: "local-volatility", volatility: { times: [0], spots: [50, 150], values: [[0.25, 0.25]] } },
    { type: "cev", beta: 1 - 1e-6 },
    { type: "displaced-diffusion", displacement: 1e-6 },
  ])("a continuous barrier sees the price on both sides of the drop under %j", async (changes) => {
    for (const row of rows.filter(({ product }) => product.type === "barrier")) {
      const result = await run({ ...row.model, ...changes }, row.product, { sampling: "sobol" });
      expectNear(result, row.value, { slack: row.slack });
    }
  });

  const equityModels = Object.entries(MODELS).filter(([, { schema }]) => "dividends" in schema.entries);

  test.each(equityModels)("%s loses their present value, and none that is past", async (type, { example }) => {
    const model = { type, ...example, dividends: [...DIVIDENDS, { time: -1, amount: 9 }, { time: 0, amount: 9 }] };
    const forward = await run(model, { type: "expression", payoff: "S", maturity: 1 }, { sampling: "sobol", steps: 8 });
    expectNear(forward, 100 - 4 * Math.exp(-0.01) - 5 * Math.exp(-0.03), { maxError: 0.1 });
  });

  test("the drop follows a jump, and is the same on every path", async () => {
    const model = { type: "merton", ...MODELS.merton.example, dividends: DIVIDENDS };
    const product = { type: "expression", payoff: "abs(S1 - S2 - 5)", maturity: 0.6, fixings: [0.6 - 1e-12, 0.6] };
    expect((await run(model, product)).value).toBeLessThan(1e-4);
  });

  test("each asset has its own, and none falls below zero", async () => {
    const dividends = [DIVIDENDS, [], [{ time: 0.5, amount: 500 }]];
    const model = { ...MARKET, spot: [100, 100, 100], rate: 0, volatility: 0, correlation: 0, dividends };
    const product = { type: "expression", payoff: "S_1 + 1000 * S_2 + 1000 * S_3", maturity: 1 };
    expect((await run(model, product)).value).toBeCloseTo(100_091, 8);
  });

  test("Greeks are those of repricing, with each dividend fixed in the calendar", async () => {
    const { model, product } = rows.find((row) => row.product.knock === "down-and-out");
    const options = { sampling: "sobol" };
    const { greeks } = await run(model, product, { ...options, greeks: ["delta", "theta"] });
    const later = (by) => [
      { ...model, dividends: model.dividends.map(({ time, amount }) => ({ time: time - by, amount })) },
      { ...product, maturity: 1 - by },
    ];
    const slope = async (at, by) =>
      ((await run(...at(by), options)).value - (await run(...at(-by), options)).value) / (2 * by);
    expectNear(greeks.theta, await slope(later, 0.02), { slack: 0.03, maxError: 0.1 });
    expectNear(greeks.delta, await slope((by) => [{ ...model, spot: 100 + by }, product], 1), { slack: 0.003 });
  });

  test("leave no closed form", () => {
    expect(() => closedForm({ model: { ...MARKET, dividends: DIVIDENDS }, product: CALL })).toThrow(
      refusal("unsupported"),
    );
  });
});

describe("curves", () => {
  const times = [0.5, 2];
  const discount = (rate, maturity) =>
    closedForm({
      model: { type: "hull-white", rate, kappa: 0.1, volatility: 0.01 },
      product: { type: "bond", maturity },
    });

  test.each([
    { times, zeroRates: [0.05, 0.03] },
    { times, discountFactors: [Math.exp(-0.025), Math.exp(-0.06)] },
    { times: [0, ...times], discountFactors: [1, Math.exp(-0.025), Math.exp(-0.06)] },
  ])("%j is log-linear in its discount factors, and keeps its last forward rate", (rate) => {
    const logs = [0.25, 0.5, 1.25, 2, 3.5].map((time) => -Math.log(discount(rate, time)));
    expect(logs).toEqual([0.0125, 0.025, 0.0425, 0.06, 0.095].map((x) => expect.closeTo(x, 13)));
  });

  test("rho and theta are those of the same forward rates", async () => {
    const greeksUnder = async (rate) => (await run({ ...MARKET, rate }, CALL, { greeks: ["rho", "theta"] })).greeks;
    const [zero, forward] = [{ zeroRates: [0.05, 0.035] }, { values: [0.05, 0.03] }];
    const [a, b] = [await greeksUnder({ times, ...zero }), await greeksUnder({ times, ...forward })];
    for (const name of ["rho", "theta"]) expect(a[name].value).toBeCloseTo(b[name].value, 6);
  });

  test.each([
    [{ times, zeroRates: [0.05, 4] }, "model.rate.zeroRates[1]"],
    [{ times, discountFactors: [97.5, 94] }, "model.rate.discountFactors[0]"],
    [{ times, zeroRates: [0.05] }, "model.rate.zeroRates.length"],
    [{ times: [2, 1], zeroRates: [0.05, 0.04] }, "model.rate.times[1]"],
  ])("%j is refused at %s", (rate, path) => {
    expect(() => discount(rate, 1)).toThrow(refusal("invalid-argument", path));
  });
});
