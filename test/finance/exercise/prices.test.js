import { describe, expect, test } from "vitest";
import { closedForm, price, priceBook } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { americanByGrid, swaptionByGrid } from "./finite-differences.js";
import { americans } from "./sweep.js";

const REFERENCES = fixture("early-exercise");
const PUT = { type: "american", right: "put", strike: 100, maturity: 1 };
// Default settings, on many seeds, are in `test/long/early-exercise.long.js`.
const run = (model, product, options) => price({ model, product, paths: 8192, seed: 1, ...options }, INLINE);

test.each(REFERENCES)("$model.type $product.right at $model.spot is $value, from $source", async (row) => {
  expectNear(await run(row.model, row.product), row.value, { slack: row.slack, maxError: 0.005 * row.value });
});

test("the tests' own grid agrees with QuantLib", () => {
  for (const { model, product, value } of REFERENCES.filter(({ model }) => model.type === "black-scholes"))
    expect(americanByGrid(model, product).value / value).toBeCloseTo(1, 4);
});

test.each(americans(20))("$product.right for $product.maturity years under $model", async ({ model, product }) => {
  const { value } = americanByGrid(model, product);
  const result = await run(model, product, { paths: 4096 });
  const european = closedForm({ model, product: { ...product, type: "european" } });
  // Far out of the money an error is small beside the strike, though not beside the value.
  expectNear(result, value, { slack: 0.001 * value, maxError: Math.max(0.005 * value, 0.002) });
  expect(result.value).toBeGreaterThanOrEqual((product.right === "call" ? 1 : -1) * (model.spot - 100));
  expect(result.value).toBeGreaterThan(european - 4 * result.stdError - 0.001 * value);
});

test("a put just outside the exercise boundary is never under its payment", async () => {
  for (let seed = 0; seed < 8; seed++) {
    const { value, interval } = await run({ ...MARKET, spot: 81.25 }, { ...PUT, exercises: 32 }, { paths: 64, seed });
    expect(Math.min(value, interval[0])).toBeGreaterThanOrEqual(18.75);
  }
});

describe("an American put under", () => {
  const market = { spot: 95, rate: 0.06, dividend: 0.01 };
  const put = { ...PUT, exercises: 64 };
  const skewed = (s) => (0.25 * s * (s / 100) ** -0.5) ** 2;

  test.each([
    [{ type: "cev", ...market, volatility: 2.5, beta: 0.5 }, { variance: skewed }],
    [{ type: "local-volatility", ...market, volatility: "0.25 * (S / 100)^-0.5" }, { variance: skewed }],
    [{ type: "sde", initial: 95, rate: 0.06, drift: "0.05 * S", diffusion: "2.5 * sqrt(S)" }, { variance: skewed }],
    [
      { type: "ornstein-uhlenbeck", spot: 95, rate: 0.06, kappa: 1, theta: 105, volatility: 15 },
      { drift: (s) => 105 - s, variance: () => 225 },
    ],
  ])("$0.type agrees with the grid", async (model, dynamics) => {
    const { value } = americanByGrid({ ...market, ...dynamics }, put, { width: 2 });
    expectNear(await run(model, put), value, { slack: 0.001 * value, maxError: 0.002 * value });
  });

  // By Fourier convolution in NumPy, on 8,192 nodes, extrapolated from 64 and 128 dates.
  test.each([
    [{ type: "merton", volatility: 0.2, jumpIntensity: 1, jumpMean: -0.1, jumpSd: 0.2 }, 9.3954],
    [{ type: "variance-gamma", volatility: 0.12, nu: 0.2, theta: -0.14 }, 3.8295],
  ])("$0.type is $1", async (model, value) => {
    const result = await run({ spot: 100, rate: 0.05, ...model }, { ...PUT, exercises: 32 }, { paths: 1 << 17 });
    expectNear(result, value, { slack: 0.0025 * value, maxError: 0.005 * value });
  });

  test("rare large jumps is not thrown by a hedge that has seen none", async () => {
    // The same convolution.
    const model = { ...MARKET, type: "merton", volatility: 0.15, jumpIntensity: 0.1, jumpMean: -0.9, jumpSd: 0.45 };
    const result = await run(model, { ...PUT, maturity: 0.25, exercises: 32 }, { paths: 1 << 16 });
    expectNear(result, 3.2412, { maxError: 0.04 });
  });
});

// From QuantLib 1.29's finite differences, where the spot falls by each dividend.
test.each([
  [{ spot: 100, rate: 0.04, volatility: 0.25 }, [[182 / 365, 4]], ["call", 95, 1], 12.44097],
  [
    { spot: 100, rate: 0.04, volatility: 0.3 },
    [
      [0.4, 2],
      [1.4, 2],
    ],
    ["put", 105, 2],
    17.80345,
  ],
  [{ spot: 2900, rate: 0.03, volatility: 0.2 }, [[27 / 365, 40]], ["call", 2800, 28 / 365], 128.88554],
])("an American with cash dividends, under %j", async (market, paid, [right, strike, maturity], value) => {
  const model = { ...MARKET, ...market, dividends: paid.map(([time, amount]) => ({ time, amount })) };
  const result = await run(model, { type: "american", right, strike, maturity });
  expectNear(result, value, { slack: 0.0005 * value, maxError: 0.001 * value });
});

test.each([
  [{ v0: 0, kappa: 1, xi: 2, rate: 0.05 }, 1],
  [{ v0: 0.04, kappa: 0.5, xi: 1, rate: 0.03 }, 5],
])("a Heston put whose variance is mostly near zero is well over its European: %j", async (fields, maturity) => {
  const model = { type: "heston", spot: 100, theta: 0.04, rho: -0.9, ...fields };
  const european = closedForm({ model, product: { ...PUT, type: "european", maturity } });
  const { value, stdError } = await run(model, { ...PUT, maturity, exercises: 64 }, { paths: 1 << 14 });
  expect(value).toBeGreaterThan(european + 3 * stdError);
  expect(stdError).toBeLessThan(0.025 * value);
});

describe("baskets", () => {
  const maxCall = { type: "bermudan", right: "call", strike: 100, maturity: 3, exercises: 9, of: "max" };

  // Andersen and Broadie (2004), the middle of their 95% interval, and half its width.
  test.each([
    [2, 90, 8.0675, 0.0145],
    [2, 110, 21.3375, 0.0215],
    [5, 100, 26.2005, 0.0915],
  ])("a call on the best of %i at %i", async (assets, spot, value, slack) => {
    const model = { ...MARKET, spot: Array(assets).fill(spot), dividend: 0.1, correlation: 0 };
    expectNear(await run(model, maxCall, { paths: 1 << 16 }), value, { slack, maxError: 0.002 * value });
  });

  test("the right to exchange two assets is a call on their ratio", async () => {
    const model = { ...MARKET, spot: [100, 95], dividend: [0.08, 0.02], volatility: [0.3, 0.2], correlation: 0.4 };
    const volatility = Math.sqrt(0.09 + 0.04 - 2 * 0.4 * 0.06);
    const call = { ...PUT, right: "call", maturity: 2, exercises: 32 };
    const { value } = americanByGrid({ spot: 100, rate: 0.02, dividend: 0.08, volatility }, { ...call, strike: 95 });
    const result = await run(model, { ...call, of: "spread", strike: 0 }, { paths: 1 << 15 });
    expectNear(result, value, { slack: 0.001 * value, maxError: 0.001 * value });
  });
});

test.each(["call", "put"])("a Bermudan swaption (%s) agrees with the grid", async (right) => {
  const model = { type: "vasicek", rate: 0.04, kappa: 0.1, theta: 0.05, volatility: 0.015 };
  const swaption = { type: "bermudan-swaption", right, strike: 0.045, firstExercise: 2, end: 12 };
  const value = swaptionByGrid(model, swaption);
  expectNear(await run(model, swaption, { paths: 1 << 15 }), value, { slack: 0.0005 * value, maxError: 0.002 * value });
});

test("a drift shift finds the value of a put five standard deviations out of the money", async () => {
  const model = { ...MARKET, spot: 260 };
  const { value } = americanByGrid(model, PUT, { half: 1200, steps: 400 });
  expectNear(await run(model, PUT, { driftShift: "auto", paths: 1 << 15 }), value, { maxError: 0.02 * value });
});

test("the hedge does not hide that a payoff is rare", async () => {
  const result = await run({ ...MARKET, spot: 200 }, { ...PUT, exercises: 16 });
  expect(warningCodes(result)).toContain("few-nonzero-samples");
});

test("a trade has the same bits alone, in a book, and on workers", async () => {
  const heston = { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
  const trades = [MARKET, heston].flatMap((model) => [
    { model, product: { ...PUT, exercises: 8 } },
    { model, product: { ...PUT, type: "european" } },
    { model, product: { ...PUT, type: "bermudan", exercises: 8, strike: 105 } },
  ]);
  const options = { paths: 5000, seed: 3, measureBias: true, greeks: ["delta"] };
  const book = await priceBook({ trades, ...options }, { workers: 2 });
  for (const [id, trade] of trades.entries())
    expect({ id, ...(await price({ ...trade, ...options }, INLINE)) }).toEqual({ ...book.trades[id], seed: 3 });
});
