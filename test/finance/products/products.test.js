import { describe, expect, test } from "vitest";
import { closedForm, impliedVolatility, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { ASIAN, BARRIER, CALL, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (product, model = {}, options = {}) =>
  price({ model: { ...MARKET, ...model }, product, paths: 200_000, seed: 1, ...options }, INLINE);
const pair = (rho) => [
  [1, rho],
  [rho, 1],
];

async function expectSamePaths(a, b, model) {
  const [first, second] = await Promise.all([a, b].map((product) => run(product, model, { paths: 5000 })));
  expect(first.value).toBeCloseTo(second.value, 10);
  expect(first.value).toBeGreaterThan(0);
}

describe("rebates", () => {
  // QuantLib 1.29, analytic. A rate of 20% makes the moment of the hit matter.
  test.each([
    ["up-and-out", 120, 7.926486834],
    ["down-and-out", 90, 30.538411339],
    ["down-and-in", 90, 10.868971387],
  ])("%s, in one step and in five", async (knock, barrier, value) => {
    const product = { ...BARRIER, maturity: 2, knock, barrier, monitoring: "continuous", rebate: 10 };
    for (const steps of [1, 5]) expectNear(await run(product, { rate: 0.2 }, { steps }), value);
  });

  test("a discrete hit is paid on its date, or at maturity", async () => {
    // With no volatility the spot passes 102 at the second of four dates.
    const product = { ...BARRIER, barrier: 102, monitoring: 4, rebate: 3 };
    expect((await run(product, { volatility: 0 })).value).toBeCloseTo(3 * Math.exp(-0.025), 12);
    expect((await run({ ...product, rebateAt: "maturity" }, { volatility: 0 })).value).toBeCloseTo(
      3 * Math.exp(-0.05),
      12,
    );
  });

  test("a hit today is paid now, and an earlier one has been paid", async () => {
    const product = { ...BARRIER, barrier: 95, monitoring: "continuous", rebate: 3 };
    expect((await run(product)).value).toBe(3);
    expect((await run({ ...product, knocked: true })).value).toBe(0);
  });
});

describe("lookbacks", () => {
  const lookback = { ...CALL, type: "lookback" };
  test("one date is the vanilla", () => expectSamePaths({ ...lookback, monitoring: 1 }, CALL));
  test("a past low that no path beats is a strike", () =>
    expectSamePaths({ ...lookback, strike: undefined, monitoring: 1, pastExtreme: 10 }, { ...CALL, strike: 10 }));
});

describe("baskets", () => {
  const basket = { type: "basket", right: "put", strike: 320, maturity: 0.5 };

  test("Dagpunar's (2007) put on A + 2B, by quadrature", async () => {
    const model = {
      spot: [100, 100],
      rate: 0,
      dividend: [-0.1, -0.08],
      volatility: [0.3, 0.3],
      correlation: pair(0.8),
    };
    expectNear(await run({ ...basket, weights: [1, 2] }, model), 29.027792);
  });

  test("Dagpunar's put on one asset", async () => {
    expectNear(await run({ ...basket, strike: 110 }, { rate: 0, dividend: -0.1, volatility: 0.3 }), 11.728001);
  });

  test("a spread at zero strike is Margrabe's (1978) exchange option", async () => {
    // The ratio has volatility 0.2, so this is 100 · (2Φ(0.1) − 1).
    const model = { spot: [100, 100], volatility: [0.2, 0.2], correlation: pair(0.5) };
    expectNear(await run({ ...basket, of: "spread", right: "call", strike: 0, maturity: 1 }, model), 7.965567455);
  });

  test("weights must match the assets", () =>
    expect(run({ ...basket, weights: [1, 2] })).rejects.toThrow(refusal("invalid-argument", "product.weights")));
});

describe("early exercise", () => {
  const put = { type: "american", right: "put", strike: 40, maturity: 1 };

  test("an American put, against QuantLib's finite differences", async () => {
    const result = await run(put, { spot: 36, rate: 0.06 }, { controlVariate: true });
    expectNear(result, 4.486452, { slack: 0.0134 });
    expect(warningCodes(result)).toEqual(["time-step-bias", "exercise-low-bias"]);
  });

  test("a put deep in the money is exercised today", async () => {
    expect((await run(put, { spot: 20, rate: 0.06 }, { paths: 2000 })).value).toBe(20);
  });

  test("a call on the best of two, against Andersen and Broadie's (2004) 13.902", async () => {
    const model = { spot: [100, 100], dividend: 0.1, volatility: [0.2, 0.2], correlation: pair(0) };
    const product = { ...CALL, type: "bermudan", maturity: 3, exercises: 9, of: "max" };
    expectNear(await run(product, model, { sampling: "sobol" }), 13.902, { slack: 0.003 * 13.902 });
  });

  test("with no volatility it takes the best date", async () => {
    const product = { ...CALL, type: "bermudan", strike: 90, maturity: 20, exercises: 20 };
    const dates = Array.from({ length: 20 }, (_, i) => i + 1);
    const best = Math.max(...dates.map((t) => 100 * Math.exp(-0.05 * t) - 90 * Math.exp(-0.1 * t)));
    expect(await run(product, { volatility: 0, rate: 0.1, dividend: 0.05 })).toMatchObject({
      value: expect.closeTo(best, 10),
      stdError: 0,
    });
  });

  test("the policy has not seen the paths that it is priced on", async () => {
    // A policy fitted on its own four paths would stop each at its best, and average about 8.
    let mean = 0;
    for (let seed = 0; seed < 40; seed++) {
      mean +=
        (await run({ ...put, type: "bermudan", exercises: 12 }, { spot: 36, rate: 0.06 }, { paths: 4, seed })).value /
        40;
    }
    expect(Math.abs(mean - 4.45)).toBeLessThan((4 * 3) / Math.sqrt(160));
  });

  test("has the same bits on workers", async () => {
    const job = {
      model: MARKET,
      product: { ...put, strike: 100, exercises: 10 },
      paths: 30_000,
      seed: 2,
      controlVariate: true,
    };
    expect(await price(job, { workers: 2 })).toEqual(await price(job, INLINE));
  });
});

describe("the user's own payoff", () => {
  const own = (payoff, terms) => ({ type: "expression", payoff, maturity: 1, fixings: 12, ...terms });

  test.each([
    ["max(average - 100, 0)", ASIAN],
    ["max((sum11 + S12)/12 - S0, 0)", ASIAN],
    ["(high < 130) * max(S - 100, 0)", BARRIER],
    ["S - low", { type: "lookback", right: "call", maturity: 1, monitoring: 12 }],
    ["max(high - 105, 0)", { ...CALL, type: "lookback", strike: 105, monitoring: 12 }],
  ])("%s is the built-in product", (payoff, product) => expectSamePaths(own(payoff), product));

  test("on several assets", () =>
    expectSamePaths(
      own("max(min(S_1, S1_2) - K, 0)", { fixings: 1, constants: { K: 100 } }),
      { ...CALL, type: "basket", of: "min" },
      { spot: [100, 105], volatility: [0.2, 0.3], correlation: pair(0.3) },
    ));

  test("a cliquet is a sum of forward starts", async () => {
    // Each period is worth the half-year call, 6.888729, and the first is paid half a year late.
    const cliquet = own("100 * (max(S1/S0 - 1, 0) + max(S2/S1 - 1, 0))", { fixings: 2 });
    expectNear(await run(cliquet), 2 * 6.888729 * Math.exp(-0.025));
  });

  test("an autocallable's early payment is discounted from its own date", async () => {
    const called = closedForm({ model: MARKET, product: { ...CALL, type: "digital", maturity: 0.5, payout: 104 } });
    const uncalled = 100 * Math.exp(-0.05) * (1 - called / 104 / Math.exp(-0.025));
    expectNear(await run(own("S1 > 100 ? 104 * carry1 : 100", { fixings: 2 })), called + uncalled);
  });

  test.each([
    ["S13", "invalid-expression", "S13"],
    ["avrage", "invalid-expression", "average"],
    ["log(S - 100)", "not-finite", "not a number"],
  ])("refuses %s", (payoff, code, message) => expect(run(own(payoff))).rejects.toThrow(refusal(code, message)));
});

describe("closed forms", () => {
  const rows = fixture("prices").filter(
    ({ model, product }) =>
      model.type === "black-scholes" &&
      (["european", "digital"].includes(product.type) || product.average === "geometric"),
  );

  test.each(rows)("$product.type $value", ({ model, product, value }) => {
    expect(closedForm({ model, product })).toBeCloseTo(value, 7);
    if (product.type !== "european") return;
    const [{ spot, rate, dividend }, { right, strike, maturity }] = [model, product];
    expect(impliedVolatility({ price: value, spot, rate, dividend, right, strike, maturity })).toBeCloseTo(
      model.volatility,
      8,
    );
  });

  test("refuses what it does not have", () => {
    expect(() => closedForm({ model: MARKET, product: ASIAN })).toThrow(refusal("unsupported"));
    const option = { spot: 100, rate: 0, right: "call", strike: 90, maturity: 1 };
    for (const price of [9, 100])
      expect(() => impliedVolatility({ ...option, price })).toThrow(refusal("invalid-argument", "price"));
    expect(impliedVolatility({ ...option, price: 10 })).toBe(0);
  });
});

test("a spread whose weights subtract a second time is refused", async () => {
  const spread = { ...CALL, type: "basket", of: "spread", weights: [1, -1] };
  await expect(run(spread, { spot: [100, 95], correlation: 0 })).rejects.toThrow(
    refusal("invalid-argument", "of one sign"),
  );
});
