import { describe, expect, onTestFinished, test, vi } from "vitest";
import * as fit from "../../../src/finance/market/implied/fit.js";
import { MarketData } from "../../../src/finance/market/market.js";
import { shiftedMarket } from "../../../src/finance/market/scenario.js";
import { MarketModels, marketPathOf } from "../../../src/finance/models/from-market.js";
import { closedForm, price, priceBook } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, INLINE } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const reference = fixture("market");
const HESTON = { type: "heston", v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
const market = {
  ...reference.market,
  curves: { ...reference.market.curves, JPY: 0.001 },
  fx: { ...reference.market.fx, JPY: { spot: 0.007, volatility: 0.12 } },
  underlyings: {
    ...reference.market.underlyings,
    DDD: { spot: 20, model: HESTON },
    EEE: {
      spot: 80,
      volatility: 0.25,
      dividends: [
        { time: "2026-05-14", amount: 9 },
        { time: "6M", amount: 2 },
      ],
    },
    FFF: { spot: 60, volatility: { times: ["6M", "2028-01-04"], values: [0.2, 0.3] } },
    RATES: { model: { type: "hull-white", kappa: 0.1, volatility: 0.01 } },
  },
  correlations: [
    ...reference.market.correlations,
    ["JPY", "CCC", 0.2],
    ["FFF", "EUR", 0.4],
    ["FFF", "CCC", 0.6],
    ["EEE", "FFF", 0.3],
  ],
};
const SOBOL = { paths: 1 << 15, sampling: "sobol", seed: 1 };
const run = (trade, given = market) => price({ market: given, ...SOBOL, ...trade }, INLINE);
const paying = (payoff) => ({ type: "expression", payoff, maturity: 1 });
const black = (model, product = CALL) => closedForm({ model: { type: "black-scholes", ...model }, product });

/** The market with one value replaced. */
function changed(path, value, from = market) {
  const [key, ...rest] = typeof path === "string" ? path.split(".") : path;
  return Object.assign(Array.isArray(from) ? [...from] : { ...from }, {
    [key]: rest.length ? changed(rest, value, from[key]) : value,
  });
}

test("the reference book: vanillas within 10 basis points, a quanto, and trades that have aged", async () => {
  const trades = reference.trades.map(({ trade }) => trade);
  const book = await priceBook({ market: reference.market, trades, ...SOBOL, paths: 1 << 16 }, INLINE);
  reference.trades.forEach(({ value, slack, vega }, i) => {
    expectNear(book.trades[i], value, { slack, maxError: vega ? 1.5e-4 * vega : 0.001 * value });
  });
  expect(book).toMatchObject({ currency: "USD", valuationDate: "2027-01-04" });
});

describe("a book", () => {
  const trades = [
    { id: "surface", underlying: "BBB", product: CALL, quantity: 2, tags: { desk: "flow" } },
    { id: "euros", underlying: "CCC", product: { ...CALL, strike: 50 }, quantity: -3 },
    { id: "mixed", underlying: ["AAA", "DDD", "CCC"], currency: "USD", product: { ...CALL, type: "basket" } },
    { id: "pair", underlying: ["EEE", "FFF"], product: { ...CALL, type: "basket" } },
    { id: "rates", underlying: "RATES", product: { type: "bond", maturity: "2029-01-04", coupon: 0.04 } },
    { id: "own", model: { ...HESTON, spot: 100 }, product: { ...CALL, maturity: "6M" } },
  ];
  const job = { market, trades, paths: 1000, steps: 8, seed: 1 };

  test("gives each trade the bits that it has alone, on workers too", async () => {
    const book = await priceBook(job, INLINE);
    for (const [i, { underlying, model, product, currency }] of trades.entries()) {
      const alone = await price(
        { market, underlying, model, product, currency, paths: 1000, steps: 8, seed: 1 },
        INLINE,
      );
      expect(book.trades[i]).toMatchObject({ value: alone.value, stdError: alone.stdError, currency: alone.currency });
    }
    expect(await priceBook(job, { workers: 1 })).toEqual(book);
    expect(book.trades[0].tags).toEqual({ desk: "flow" });
  });

  test("is totalled in the market's currency", async () => {
    const {
      trades: [euros],
      total,
    } = await priceBook({ ...job, trades: [trades[1]] }, INLINE);
    expect(euros.currency).toBe("EUR");
    expect(total.value).toBeCloseTo(-3 * 1.08 * euros.value, 12);
    const dearer = await priceBook({ ...job, market: changed("fx.EUR.spot", 2.16), trades: [trades[1]] }, INLINE);
    expect(dearer.total.stdError).toBeCloseTo(2 * total.stdError, 12);
  });

  test.each([
    ["underlyings.BBB.spot", -1, "market.underlyings.BBB.spot", "surface"],
    ["underlyings.BBB.dividends.1.time", "soon", "market.underlyings.BBB.dividends[1].time", "surface"],
    ["underlyings.BBB.dividends.0.amount", 200, "market.underlyings.BBB.dividends", "surface"],
    [
      "underlyings.AAA.impliedVolatility.values.1.3",
      28,
      "market.underlyings.AAA.impliedVolatility.values[1][3]",
      "mixed",
    ],
    ["underlyings.BBB.impliedVolatility.values.2.7", 0.3, "market.underlyings.BBB.impliedVolatility allows", "surface"],
    ["underlyings.DDD.model.rho", -7, "market.underlyings.DDD.model.rho", "mixed"],
    ["underlyings.DDD.volatility", 0.2, "market.underlyings.DDD must", "mixed"],
    ["underlyings.EEE.volatilty", 0.2, 'Did you mean "volatility"', "pair"],
    ["underlyings.EEE", null, "market.underlyings.EEE", "pair"],
    ["curves.EUR", { times: [1], zeroRates: [2] }, "market.curves.EUR.zeroRates[0]", "euros mixed"],
    [
      "curves.EUR",
      { times: ["2026-12-31"], zeroRates: [0.02] },
      'after the valuation date, but got "2026-12-31"',
      "euros mixed",
    ],
    ["fx.EUR.spot", 0, "market.fx.EUR.spot", "euros mixed"],
    ["fx.EUR.volatility", undefined, "market.fx.EUR.volatility", "mixed"],
    ["correlations.5.2", 1.3, "market.correlations[5][2]", "pair"],
    ["correlations.5.0", "EEF", "market.correlations[5]", "pair"],
    ["correlations.4", ["FFF", "EEE", 0.9], "market.correlations[5][2]", "pair"],
    [
      "correlations",
      [...market.correlations, ["AAA", "DDD", 0.9], ["AAA", "CCC", 0.9]],
      "market.correlations for",
      "mixed",
    ],
  ])("with %s at %j names %s, and fails only %s", async (path, value, message, failing) => {
    const book = await priceBook({ ...job, market: changed(path, value) }, INLINE);
    const failed = book.trades.filter(({ error }) => error);
    expect(failed.map(({ id }) => id).join(" ")).toBe(failing);
    for (const { error } of failed) expect(error.message).toContain(message);
    expect(book.total).toBeUndefined();
    const rest = await priceBook({ ...job, trades: trades.filter(({ id }) => !failing.includes(id)) }, INLINE);
    expect(book.partialTotal).toEqual(rest.total);
  });

  test("fits each surface once, however many trades and models use it", async () => {
    const names = ["A", "B", "C", "D", "E"];
    const underlyings = Object.fromEntries(
      names.map((name, i) => [name, { ...market.underlyings.AAA, spot: 101 + i }]),
    );
    const many = Array.from({ length: 500 }, (_, i) => ({
      underlying: i % 3 ? names[i % 5] : [names[i % 5], names[(i + 1) % 5]],
      currency: i % 2 ? "USD" : "EUR",
      product: { ...CALL, type: "basket", maturity: 1 + (i % 7) / 10 },
    }));
    const fitSurface = vi.spyOn(fit, "fitSurface");
    onTestFinished(() => fitSurface.mockRestore());
    const book = await priceBook(
      { ...job, market: { ...market, underlyings, correlations: [] }, trades: many, paths: 2 },
      INLINE,
    );
    expect(book.trades.filter(({ error }) => error)).toEqual([]);
    expect(fitSurface).toHaveBeenCalledTimes(5);
  });
});

test.each([
  [{ underlying: "AAB" }, 'has no "AAB". Did you mean'],
  [{ underlying: "AAA", currency: "GBP" }, 'market.curves has no "GBP"'],
  [{ underlying: ["AAA", "CCC"] }, "the underlyings are in USD and EUR"],
  [{}, "underlying is missing"],
  [{ underlying: "AAA", market: undefined }, "the job has no market"],
])("refuses %j", (trade, message) =>
  expect(run({ product: CALL, ...trade })).rejects.toThrow(refusal("invalid-argument", message)),
);

describe("currencies", () => {
  test.each([
    ["CCC", "JPY", { spot: 50, rate: 0.001, volatility: 0.3 }, 0.02 - 0.3 * (-0.3 * 0.09 - 0.2 * 0.12)],
    ["FFF", "EUR", { spot: 60, rate: 0.02, volatility: Math.sqrt(0.065) }, 0.04 + 0.25 * 0.4 * 0.09],
    ["EUR", "USD", { spot: 1.08, rate: 0.04, volatility: 0.09 }, 0.04 - 0.02],
  ])("%s paid in %s is Black's on its own drift", async (underlying, currency, model, drift) => {
    const product = { ...CALL, strike: model.spot };
    const exact = (by) => black({ ...model, spot: model.spot + by, dividend: model.rate - drift }, product);
    const result = await run({
      underlying,
      currency,
      product,
      greeks: ["delta"],
      sampling: "antithetic",
      paths: 1 << 20,
    });
    expectNear(result, exact(0), { maxError: 0.002 * exact(0) });
    expectNear(result.greeks.delta, (exact(1e-4) - exact(-1e-4)) / 2e-4);
  });

  // A euro paid on the dollar market's paths is worth X(T), so this checks the change of measure under any model.
  test.each(["DDD", "BBB"])("a quanto on %s is the same payoff times the exchange rate", async (name) => {
    const given = { ...changed("fx.EUR.volatility", 0.3), correlations: [[name, "EUR", 0.7]] };
    const strike = market.underlyings[name].spot;
    const [quanto, converted] = await Promise.all([
      run({ underlying: name, currency: "EUR", product: { ...CALL, strike }, steps: 32 }, given),
      run({ underlying: [name, "EUR"], product: paying(`max(S_1 - ${strike}, 0) * S_2 / 1.08`), steps: 32 }, given),
    ]);
    const stdError = Math.hypot(quanto.stdError, converted.stdError);
    expectNear({ value: quanto.value, stdError }, converted.value, { maxError: 0.005 * converted.value });
  });
});

describe("several underlyings", () => {
  test("each keep their own model", async () => {
    const underlying = ["DDD", "BBB", "FFF"];
    const given = {
      ...market,
      correlations: [
        ["DDD", "BBB", 0.6],
        ["BBB", "FFF", -0.4],
      ],
    };
    const trades = ["max(S_1 - 20, 0)", "max(90 - S_2, 0)", "max(S_3 - 60, 0)"].map((payoff) => ({
      underlying,
      product: paying(payoff),
    }));
    const book = await priceBook({ market: given, trades, ...SOBOL }, INLINE);
    const heston = closedForm({ model: { ...HESTON, spot: 20, rate: 0.04 }, product: { ...CALL, strike: 20 } });
    const quoted = reference.trades.find(({ trade }) => trade.id === "BBB-365-90");
    expectNear(book.trades[0], heston);
    expectNear(book.trades[1], quoted.value, { slack: quoted.slack });
    expectNear(book.trades[2], black({ spot: 60, rate: 0.04, volatility: Math.sqrt(0.065) }, { ...CALL, strike: 60 }));
  });

  test("are correlated by name, whatever their models (Margrabe 1978)", async () => {
    const flat = { times: [1], strikes: [90, 110], values: [[0.3, 0.3]] };
    const underlyings = {
      H: { spot: 100, model: { ...HESTON, xi: 0 } },
      B: { spot: 100, volatility: 0.5 },
      L: { spot: 100, impliedVolatility: flat },
    };
    const given = {
      ...market,
      underlyings,
      correlations: [
        ["L", "H", 0.6],
        ["B", "L", -0.2],
      ],
    };
    const result = await run({ underlying: ["H", "B", "L"], product: paying("max(S_1 - S_3, 0)"), steps: 4 }, given);
    expectNear(result, black({ spot: 100, rate: 0, volatility: Math.sqrt(0.04 + 0.09 - 2 * 0.6 * 0.06) }));
  });
});

test.each([
  [["BBB"], "model.impliedVolatility.values[1][3]", "market.underlyings.BBB.impliedVolatility.values[1][3]"],
  [["BBB"], "model.rate.zeroRates[2]", "market.curves.USD.zeroRates[2]"],
  [["DDD"], "model.xi", "market.underlyings.DDD.model.xi"],
  [["EUR"], "model.dividend", "market.curves.EUR"],
  [["FFF", "EEE"], "model.dividends[1][1].amount", "market.underlyings.EEE.dividends[1].amount"],
  [["FFF", "EEE"], "model.correlation[1][0]", "market.correlations[5][2]"],
  [["FFF", "DDD"], "model.correlation[1][0]", undefined],
  [["DDD", "CCC"], "model.assets[1].rate", "market.curves.EUR"],
  [["DDD", "CCC"], "model.assets[0].spot", "market.underlyings.DDD.spot"],
])("on %j, %s is %s", (names, modelPath, marketPath) => {
  const { sources } = new MarketModels(new MarketData(market)).of(names, "USD");
  expect(marketPathOf(sources, modelPath)).toBe(marketPath);
});

describe("a shifted market", () => {
  test("moves spots, volatilities, rates and the day, and leaves the old one as it was", async () => {
    const before = structuredClone(market);
    const shifted = shiftedMarket(market, { spot: -0.1, volatility: { AAA: 0.05 }, rate: { USD: 0.01 }, days: 91 });
    expect(market).toEqual(before);
    const years = 274 / 365;
    const rate = (0.04 - (0.045 * 91) / 365) / years + 0.01;
    const exact = black({ spot: 90, rate, volatility: 0.22807 + 0.05 }, { ...CALL, maturity: years });
    const result = await run({ underlying: "AAA", product: CALL }, JSON.parse(JSON.stringify(shifted)));
    expectNear(result, exact, { slack: 0.03 });
  });

  test("fixes the days that pass at the new spot", async () => {
    const product = { ...CALL, type: "asian", strike: 40, maturity: "20D", fixings: 2 };
    const still = changed("underlyings.CCC.volatility", 0);
    const valueAfter = async (days) =>
      (await run({ underlying: "CCC", product }, shiftedMarket(still, { spot: 0.2, days }))).value;
    const growth = Math.exp((0.02 * 5) / 365);
    expect(await valueAfter(15)).toBeCloseTo((30 + 30 * growth - 40) / growth, 10);
    expect(await valueAfter(21)).toBe(0);
  });
});
