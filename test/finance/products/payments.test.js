import { describe, expect, test } from "vitest";
import { closedForm, describe as describeAll, price } from "../../../src/index.js";
import { ASIAN, BARRIER, CALL, CALL_VALUE, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (job) => price({ model: MARKET, seed: 1, ...job }, INLINE);

function onDay(valuationDate, underlying, product) {
  const market = { valuationDate, currency: "USD", curves: { USD: 0.05 }, underlyings: { AAA: underlying } };
  return price({ market, underlying: "AAA", product, sampling: "sobol", paths: 1 << 14, seed: 1 }, INLINE);
}

describe("a payment lag", () => {
  const types = Object.entries(describeAll().products).filter(([, { fields }]) =>
    fields.some(({ name }) => name === "paymentLag"),
  );

  test.each(types)("discounts a %s over the lag, and nothing else", async (type, { example }) => {
    const [plain, lagged] = await Promise.all(
      [0, 0.9].map((paymentLag) =>
        run({ product: { type, ...example, paymentLag }, paths: 1 << 18, controlVariate: true }),
      ),
    );
    expectNear(lagged, plain.value * Math.exp(-0.045), { slack: 4 * plain.stdError, maxError: 0.005 * plain.value });
  });

  test("is in the closed form and in the Greeks", async () => {
    const product = { ...CALL, paymentLag: "6M" };
    const factor = Math.exp(-0.025);
    expect(closedForm({ model: MARKET, product })).toBeCloseTo(CALL_VALUE * factor, 7);
    const { greeks } = await run({ product, greeks: ["delta", "rho"] });
    expectNear(greeks.delta, 0.636831 * factor);
    expectNear(greeks.rho, (53.23248 - 0.5 * CALL_VALUE) * factor);
  });

  test("keeps a matured trade until it is paid", async () => {
    const underlying = { spot: 1, volatility: 0.2, fixings: { "2026-11-02": 135, "2026-12-01": 110 } };
    const dates = ["2026-11-02", "2026-12-01"];
    const terms = { maturity: "2026-12-01", paymentLag: "5D" };
    const values = [];
    for (const product of [CALL, { ...ASIAN, fixings: dates }, { ...BARRIER, monitoring: dates }]) {
      values.push((await onDay("2026-12-03", underlying, { ...product, ...terms })).value * Math.exp((0.05 * 3) / 365));
    }
    expect(values).toEqual([10, 22.5, 0].map((value) => expect.closeTo(value, 10)));
    expect((await onDay("2026-12-06", underlying, { ...CALL, ...terms })).value).toBe(10);
    expect(warningCodes(await onDay("2026-12-07", underlying, { ...CALL, ...terms }))).toEqual(["expired"]);
  });

  test.each([
    { ...CALL, paymentLag: 2 },
    { ...CALL, paymentLag: "2 days or so" },
    { ...BARRIER, rebate: 1, paymentLag: 0.1 },
  ])("is refused in %j", (product) =>
    expect(run({ product })).rejects.toThrow(refusal("invalid-argument", "product.paymentLag")),
  );
});

describe("a swap", () => {
  const RATES = { type: "hull-white", rate: 0.05, kappa: 0.1, volatility: 0.01 };
  const SWAP = { type: "swap", right: "call", strike: 0.04, start: 1, end: 5, notional: 100 };

  test("is a payer swaption less a receiver, and nothing at the par rate", async () => {
    const option = (right) =>
      closedForm({
        model: RATES,
        product: { type: "swaption", right, strike: 0.04, maturity: 1, end: 5, notional: 100 },
      });
    const exact = closedForm({ model: RATES, product: SWAP });
    expect(exact).toBeCloseTo(option("call") - option("put"), 10);
    expectNear(await run({ model: RATES, product: { ...SWAP, right: "put" } }), -exact);
    expect(closedForm({ model: RATES, product: { ...SWAP, start: undefined, strike: Math.expm1(0.05) } })).toBeCloseTo(
      0,
      10,
    );
  });

  test("that has begun pays the rate that was set", async () => {
    const product = { ...SWAP, start: "2025-07-01", end: "2028-07-01" };
    const underlying = (fixings) => ({ model: { type: "hull-white", kappa: 0.1, volatility: 0 }, fixings });
    const [first, second] = [178, 544].map((days) => Math.exp((-0.05 * days) / 365));
    const expected = 100 * (first * (1 + 0.03 - 0.04) - second * (1 + (0.04 * 366) / 365));
    expect((await onDay("2027-01-04", underlying({ "2026-07-01": 0.03 }), product)).value).toBeCloseTo(expected, 10);
    await expect(onDay("2027-01-04", underlying({}), product)).rejects.toThrow(/no fixing on 2026-07-01/);
  });
});
