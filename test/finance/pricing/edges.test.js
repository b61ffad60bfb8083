// Ordinary trades that lie on an edge of some method.
import { describe, expect, test } from "vitest";
import { closedForm, price, priceBook } from "../../../src/index.js";
import { ASIAN, BARRIER, CALL, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (model, product, options) => price({ model, product, paths: 1 << 15, seed: 1, ...options }, INLINE);

describe("an American put", () => {
  const at = (spot) => ({ ...MARKET, spot, dividend: 0.02, volatility: 0.25 });
  const put = { ...CALL, type: "american", right: "put", exercises: 50 };

  test("has its delta and gamma near the exercise boundary", async () => {
    // From QuantLib 1.29's finite differences, on a grid of 400 by 400.
    const { greeks } = await run(at(80), put, { greeks: ["delta", "gamma"] });
    expectNear(greeks.delta, -0.8173, { maxError: 0.002 });
    expectNear(greeks.gamma, 0.0218, { maxError: 0.0015 });
  });

  test("that is exercised today is its payment, and meets any tolerance", async () => {
    const result = await run(at(60), put, { greeks: ["delta", "gamma"], tolerance: 1e-9, driftShift: 1 });
    expect(result).toMatchObject({ value: 40, stdError: 0, converged: true });
    expect(result.greeks.delta.value).toBeCloseTo(-1, 10);
    expect(result.greeks.gamma.value).toBeCloseTo(0, 10);
    expect(warningCodes(result)).not.toContain("replications-agree");
  });

  test("that is exercised today adds nothing to a total's error", async () => {
    const trades = [60, 100].map((spot) => ({ model: at(spot), product: put, quantity: 1 }));
    const book = await priceBook({ trades, paths: 4096, sampling: "sobol", driftShift: 1, seed: 1 }, INLINE);
    expect(book.total.stdError).toBeCloseTo(book.trades[1].stdError, 10);
  });
});

describe("a Bermudan's Greeks", () => {
  // From QuantLib 1.29's finite differences. The slack is for the fitted policy.
  const expectGreeks = ({ greeks }, expected) => {
    for (const [name, value] of Object.entries(expected))
      expectNear(greeks[name], value, { slack: 0.02 * Math.abs(value), maxError: 0.02 * Math.abs(value) });
  };
  const swaption = { type: "bermudan-swaption", right: "call", strike: 0.04, firstExercise: 2, end: 10, period: 0.5 };

  test("on a swap, whose regression does not hold under a moved model", async () => {
    const model = { type: "hull-white", rate: 0.04, kappa: 0.1, volatility: 0.01 };
    expectGreeks(await run(model, swaption, { greeks: ["vega", "rho"] }), { vega: 3.5964, rho: 2.8851 });
  });

  test("are the European's when there is one date", async () => {
    const model = { type: "hull-white", rate: 0.04, kappa: 0.1, volatility: 0.01 };
    const terms = { right: "call", strike: 0.04, end: 3 };
    const rhoOf = async (product) =>
      (await run(model, { ...terms, ...product }, { greeks: ["rho"], greekMethod: "pathwise" })).greeks.rho.value;
    const european = await rhoOf({ type: "swaption", maturity: 2 });
    expect(await rhoOf({ type: "bermudan-swaption", firstExercise: 2 })).toBeCloseTo(european, 10);
  });

  test("on a share", async () => {
    const model = { ...MARKET, dividend: 0.03, volatility: 0.3 };
    const put = { ...CALL, type: "bermudan", right: "put", exercises: 4 };
    const expected = { delta: -0.4147, vega: 37.99, rho: -42.62, theta: -4.691 };
    expectGreeks(await run(model, put, { greeks: Object.keys(expected), paths: 1 << 17 }), expected);
  });

  test("have no gamma on forward rates", async () => {
    const model = { type: "libor-market", forwards: Array(10).fill(0.04), tenors: 1, volatility: 0.2 };
    await expect(run(model, swaption, { greeks: ["gamma"] })).rejects.toThrow(refusal("unsupported", "gamma"));
  });
});

test("a lookback's Greeks do not step over its past extreme", async () => {
  const product = { type: "lookback", right: "put", maturity: 1, monitoring: "continuous", pastExtreme: 100.3 };
  const options = { greeks: ["delta", "gamma"], sampling: "sobol" };
  const { greeks } = await run({ ...MARKET, dividend: 0.03, volatility: 0.3 }, product, options);
  // Differences of QuantLib 1.29's closed form.
  expectNear(greeks.delta, 0.234625);
  expectNear(greeks.gamma, 0.028065, { maxError: 0.001 });
});

describe("an automatic drift shift", () => {
  const far = (right, strike) => closedForm({ model: MARKET, product: { ...CALL, right, strike } });
  const auto = { driftShift: "auto", paths: 1 << 20 };

  test("does not hide the second asset of a call on the best", async () => {
    const model = { ...MARKET, spot: [100, 100], correlation: 0 };
    const result = await run(model, { ...CALL, type: "basket", of: "max", strike: 210 }, auto);
    // Both assets end above the strike too seldom to matter.
    expectNear(result, 2 * far("call", 210), { maxError: 0.1 * result.value });
  });

  test("does not aim too far for a payment that is fixed early", async () => {
    const product = { ...ASIAN, average: "geometric", strike: 125, fixings: [0.2, 0.25] };
    const result = await run(MARKET, product, { driftShift: "auto", paths: 1 << 17 });
    expectNear(result, closedForm({ model: MARKET, product }), { maxError: 0.05 * result.value });
  });

  test("does not hide what jumps pay", async () => {
    const jumps = { jumpIntensity: 0.7, jumpMean: -0.15, jumpSd: 0.2 };
    const model = { ...MARKET, ...jumps, type: "merton", dividend: 0.03, volatility: 0.1 };
    // Merton's (1976) series.
    expectNear(await run(model, { ...CALL, right: "put", strike: 55 }, auto), 0.179759);
  });

  test("does not trust a straight path that is unlike the real ones", async () => {
    const variance = { v0: 0.09, kappa: 1, theta: 0.04, xi: 0.8, rho: -0.7 };
    const model = { type: "heston", spot: 100, rate: 0.03, dividend: 0.01, ...variance };
    // QuantLib 1.29's analytic engine.
    expectNear(await run(model, { ...CALL, strike: 170 }, { ...auto, paths: 1 << 17 }), 0.034129, { maxError: 0.003 });
  });

  test("does not hide one side of a strangle", async () => {
    const product = { type: "expression", maturity: 1, payoff: "max(S - 210, 0) + 4 * max(52 - S, 0)" };
    const result = await run(MARKET, product, auto);
    expectNear(result, far("call", 210) + 4 * far("put", 52), { maxError: 0.1 * result.value });
  });
});

test("assets that tie for the best count once in a pathwise Greek", async () => {
  const twins = { ...MARKET, spot: [100, 100], correlation: 1 };
  const { greeks } = await run(twins, { ...CALL, type: "basket", of: "max" }, { greeks: ["rho"] });
  expectNear(greeks.rho, 53.2325);
});

test("a delta does not step over a barrier, under a model with a scale of its own", async () => {
  // With no drift the asset stopped at the barrier is a martingale, so this call is worth the spot less the barrier.
  const model = { type: "displaced-diffusion", spot: 100, rate: 0, volatility: 0.1, displacement: 100 };
  const product = { ...BARRIER, knock: "down-and-out", strike: 99.9, barrier: 99.9, monitoring: "continuous" };
  expectNear((await run(model, product, { greeks: ["delta"] })).greeks.delta, 1, { maxError: 0.1 });
});

test("the default Greeks of a barrier with many dates are not lost in noise", async () => {
  const product = { ...BARRIER, knock: "down-and-out", barrier: 90, monitoring: 100 };
  const [usual, scored] = await Promise.all(
    ["auto", "likelihood-ratio"].map((greekMethod) => run(MARKET, product, { greeks: ["vega"], greekMethod })),
  );
  expect(usual.greeks.vega.stdError).toBeLessThan(scored.greeks.vega.stdError / 3);
});

test("a last fixing that is past the maturity by rounding is the maturity", async () => {
  const priced = (last) => run(MARKET, { ...ASIAN, maturity: 0.3, fixings: [0.1, 0.2, last] });
  expect(await priced(3 * 0.1)).toEqual(await priced(0.3));
});

test("past fixings may be negative where the asset can be", async () => {
  const product = { ...ASIAN, right: "put", strike: 0, fixings: 0, pastFixings: [-3, 1] };
  const spread = { type: "ornstein-uhlenbeck", spot: -5, kappa: 1, theta: 0, volatility: 4 };
  expect((await run(spread, product)).value).toBe(1);
  await expect(run(MARKET, product)).rejects.toThrow(refusal("invalid-argument", "product.pastFixings[0]"));
});

test.each([0, -0.002])("a displaced diffusion starts from %d", async (spot) => {
  const model = { type: "displaced-diffusion", spot, rate: 0, volatility: 0.2, displacement: 0.03 };
  const exact = closedForm({ model: { ...MARKET, spot: spot + 0.03, rate: 0 }, product: { ...CALL, strike: 0.03 } });
  expectNear(await run(model, { ...CALL, strike: 0 }, { sampling: "sobol" }), exact);
});

test("rho is refused where the short rate cannot move down", async () => {
  const model = { type: "cir", rate: 0, kappa: 0.4, theta: 0.04, volatility: 0.1 };
  const priced = run(model, { type: "bond", maturity: 2 }, { greeks: ["rho"] });
  await expect(priced).rejects.toThrow(refusal("invalid-argument", "model.rate"));
});

test.each([
  { type: "merton", volatility: 0.01, jumpIntensity: 1e-9, jumpMean: 0, jumpSd: 0.1 },
  { type: "heston", v0: 1e-4, kappa: 1, theta: 1e-4, xi: 0, rho: 0 },
  { type: "cev", volatility: 0.1, beta: 0.5 },
  { type: "local-volatility", volatility: "0.01 + 1e-9 * S" },
])("the step of a difference follows a low volatility under $type", async (model) => {
  const options = { greeks: ["gamma"], sampling: "sobol", paths: 1 << 17 };
  const { greeks } = await run({ spot: 100, rate: 0, ...model }, CALL, options);
  // Each is as good as Black–Scholes at 1%, where this gamma is φ(0.005). A step made for 20% gives 0.369.
  expectNear(greeks.gamma, 0.39894, { slack: 2e-4, maxError: 0.005 });
});
