import { describe, expect, test } from "vitest";
import { closedForm, price } from "../../../src/index.js";
import { INLINE, warningCodes } from "../../support/prices.js";

const STILL = { type: "black-scholes", spot: 100, rate: 0, volatility: 0 };
const CURVE = { times: [0.25, 1, 5], zeroRates: [0.02, 0.04, 0.045] };
const HULL_WHITE = { type: "hull-white", kappa: 0.05, volatility: 0 };
const run = (job) => price({ paths: 2, seed: 1, ...job }, INLINE);
const inMarket = (underlying, curve = CURVE) => ({
  market: { valuationDate: "2027-01-04", curves: { USD: curve }, underlyings: { A: underlying } },
  underlying: "A",
});
const script = (on, text) => ({ type: "script", maturity: 1, events: [{ on, script: text }] });

async function valueUnder(job, scenario) {
  const { value, scenarios } = await run({ ...job, scenarios: [scenario] });
  return value + scenarios[0].change.value;
}

describe("a script with no start keeps its clock as days pass", () => {
  test.each([
    [script(4, "pay 100 * t"), 0, 30, 250],
    [script(4, "pay 100 * t"), 0, 100, 225],
    [script(1, "pay 100 / maturity"), 0, 100, 100],
    [script([0.5], "pay 100 at 1.5"), 0.1, 365, 100 * Math.exp(-0.05)],
  ])("%j", async (product, rate, days, expected) => {
    for (const job of [{ model: { ...STILL, rate } }, inMarket({ spot: 100, volatility: 0 }, rate)])
      expect(await valueUnder({ ...job, product }, { days })).toBeCloseTo(expected, 9);
  });

  test("and a count of its dates is warned of where there are fixings", async () => {
    const job = inMarket({ spot: 100, volatility: 0, fixings: { "2026-12-04": 99 } });
    const product = { ...script(4, "pay S"), maturity: "2028-01-04" };
    expect(warningCodes(await run({ ...job, product }))).toContain("history-ignored");
  });
});

describe("a rate that is set while days pass is the curve's forward rate", () => {
  const swap = { type: "swap", right: "call", strike: 0.04, end: 5, notional: 100 };
  const caplet = { type: "caplet", right: "call", strike: 0.03, maturity: 2 / 365, end: 1, notional: 100 };
  const jobs = [{ model: { ...HULL_WHITE, rate: CURVE } }, inMarket({ model: HULL_WHITE })];

  test.each([swap, caplet])("so a $type only earns interest", async (product) => {
    const moved = { ...CURVE, zeroRates: CURVE.zeroRates.map((rate) => rate + 0.01) };
    const expected = closedForm({ model: { ...HULL_WHITE, rate: moved }, product }) * Math.exp((0.03 * 5) / 365);
    for (const job of jobs)
      expect(await valueUnder({ ...job, product }, { days: 5, rate: 0.01 })).toBeCloseTo(expected, 9);
  });

  test("and so says a new swap's theta", async () => {
    const { value, greeks } = await run({ ...jobs[0], product: swap, greeks: ["theta"] });
    expect(greeks.theta.value).toBeCloseTo(0.02 * value, 5);
  });

  test("currentRate serves only the period that was running", async () => {
    const product = { ...swap, start: "2026-01-06", end: "2031-01-06", currentRate: 0.01 };
    const [atReset, after] = await Promise.all([2, 3].map((days) => valueUnder({ ...jobs[1], product }, { days })));
    expect(after).toBeCloseTo(atReset * Math.exp(0.02 / 365), 9);
  });
});

test("a scenario moves the spot and the rate that an underlying's model brings with it", async () => {
  const product = { type: "european", right: "call", strike: 50, maturity: 1 };
  const job = { ...inMarket({ model: { ...STILL, rate: { times: ["1Y"], zeroRates: [0.03] } } }), product };
  expect(await valueUnder(job, { spot: 0.1, rate: 0.01 })).toBeCloseTo(110 - 50 * Math.exp(-0.04), 9);
});

test("a date that meets a dividend but for rounding sees the lower price", async () => {
  const model = { ...STILL, dividends: [{ time: 0.1, amount: 3 }] };
  const product = { type: "asian", right: "call", strike: 0, maturity: 0.3, fixings: 3 };
  expect((await run({ model, product })).value).toBeCloseTo(97, 9);
});

test("a payment that falls on a date of the market takes no step of its own, which theta would squeeze to nothing", async () => {
  const job = inMarket({ spot: 100, volatility: { times: ["2028-01-04", 2], values: [0, 0.1] } }, 0.05);
  for (let day = 11; day < 30; day++) {
    const events = [{ on: ["2028-01-02"], script: "pay 1 at t + 2/365" }];
    const product = { type: "script", start: `2026-10-${day}`, maturity: "2028-06-01", events };
    const { greeks } = await run({ ...job, product, greeks: ["theta"], greekMethod: "difference" });
    expect(greeks.theta.value).toBeCloseTo(0.05 * Math.exp(-0.05), 6);
  }
});

test.each(["USD", "EUR"])("days pass for a basket with a cash dividend and an asset in %s", async (currency) => {
  const underlyings = {
    A: { spot: 100, volatility: 0, dividends: [{ time: 0.5, amount: 2 }] },
    B: { spot: 50, volatility: 0, currency },
  };
  const market = { currency: "USD", curves: { USD: 0.05, EUR: 0.05 }, fx: { EUR: { spot: 1.1 } }, underlyings };
  const product = { type: "basket", right: "call", strike: 0, maturity: 1 };
  const job = { market, underlying: ["A", "B"], currency: "USD", product };
  expect((await run({ ...job, greeks: ["theta"] })).greeks.theta.value).toBeCloseTo(-0.1 * Math.exp(-0.025), 5);
  expect(await valueUnder(job, { days: 73 })).toBeCloseTo(150 - 2 * Math.exp(-0.015), 9);
});
