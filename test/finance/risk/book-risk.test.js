import { describe, expect, test } from "vitest";
import { closedForm, price, priceBook } from "../../../src/index.js";
import { ASIAN, BARRIER, CALL, CALL_VALUE, expectNear, INLINE, MARKET } from "../../support/prices.js";
import { differenceOf } from "./support.js";

const market = {
  valuationDate: "2027-01-04",
  currency: "USD",
  curves: { USD: { times: [0.5, 2], zeroRates: [0.04, 0.05] }, EUR: 0.02 },
  fx: { EUR: { spot: 1.08, volatility: 0.09 } },
  underlyings: { AAA: { spot: 100, volatility: 0.2 }, BBB: { spot: 50, currency: "EUR", volatility: 0.3 } },
  correlations: [
    ["AAA", "BBB", 0.5],
    ["BBB", "EUR", -0.3],
  ],
};
const trades = [
  { underlying: "AAA", product: CALL, quantity: 3, tags: { desk: "flow" } },
  { underlying: "AAA", product: { ...CALL, strike: 105 }, quantity: -3, tags: { desk: "flow" } },
  { underlying: "BBB", product: { ...ASIAN, strike: 50, fixings: 3 }, quantity: 2, tags: { desk: "exotics" } },
  {
    underlying: ["AAA", "BBB"],
    currency: "USD",
    product: { ...CALL, type: "basket", strike: 150 },
    tags: { desk: "exotics" },
  },
];
const BOOK = { market, trades, paths: 2000, seed: 1 };
const RISK = { greeks: ["delta", "rho"], sensitivities: true, groupBy: "desk", scenarios: [{ spot: { AAA: -0.1 } }] };
const rms = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

describe("totals and groups", () => {
  test("the total's sensitivities are its differences, by exchange rates too", async () => {
    const { total } = await priceBook({ ...BOOK, sensitivities: true }, INLINE);
    expect(Object.keys(total.sensitivities)).toContain("market.fx.EUR.spot");
    for (const [key, { value }] of Object.entries(total.sensitivities)) {
      const difference = await differenceOf(BOOK, key, 1e-7, async (job) => (await priceBook(job, INLINE)).total.value);
      expect(value, key).toBeCloseTo(difference, 3);
    }
  });

  test("a group is the book of its trades, and Greeks are by underlying", async () => {
    const { total, groups, scenarios } = await priceBook({ ...BOOK, ...RISK }, INLINE);
    const alone = await priceBook({ ...BOOK, ...RISK, trades: trades.slice(2) }, INLINE);
    expect(groups.exotics).toEqual(alone.groups.exotics);
    expect(scenarios[0].groups.exotics).toEqual(alone.scenarios[0].change);
    expect(groups.flow.value + groups.exotics.value).toBeCloseTo(total.value, 10);
    for (const name of ["AAA", "BBB"]) {
      const { value, stdError } = total.sensitivities[`market.underlyings.${name}.spot`];
      expect(total.greeks.delta.byUnderlying[name]).toEqual({
        value: expect.closeTo(value, 7),
        stdError: expect.closeTo(stdError, 7),
      });
    }
    const byName = await priceBook({ ...BOOK, groupBy: "underlying" }, INLINE);
    expect(Object.keys(byName.groups)).toEqual(["AAA", "BBB", "AAA, BBB"]);
  });

  test("a trade on interest rates has no delta, and does not cost the book its total", async () => {
    const underlyings = {
      ...market.underlyings,
      SOFR: { model: { type: "hull-white", kappa: 0.1, volatility: 0.01 } },
    };
    const swaption = {
      underlying: "SOFR",
      product: { type: "swaption", right: "call", strike: 0.05, maturity: 1, end: 3 },
    };
    const job = {
      ...BOOK,
      market: { ...market, underlyings },
      trades: [trades[0], swaption],
      greeks: ["delta", "vega"],
    };
    const {
      total,
      trades: [, priced],
    } = await priceBook(job, INLINE);
    expect([priced.greeks.delta, priced.warnings]).toEqual([{ value: 0, stdError: 0 }, []]);
    expect(Object.keys(total.greeks.delta.byUnderlying)).toEqual(["AAA"]);
    expect(Object.keys(total.greeks.vega.byUnderlying)).toEqual(["AAA", "SOFR"]);
  });

  // The call spread's legs nearly cancel, so errors that ignored the shared paths would be several times too large.
  test.each([{}, { sampling: "sobol", paths: 512 }, { sampling: "antithetic", controlVariate: true }])(
    "errors allow for shared paths: %o",
    async (options) => {
      const runs = [];
      for (let seed = 0; seed < 60; seed++) {
        const { groups, scenarios } = await priceBook(
          { ...BOOK, ...RISK, trades: trades.slice(0, 2), ...options, seed },
          INLINE,
        );
        const { greeks, sensitivities } = groups.flow;
        runs.push([groups.flow, greeks.rho, sensitivities["market.underlyings.AAA.volatility"], scenarios[0].change]);
      }
      for (const column of runs[0].keys()) {
        const mean = runs.reduce((sum, run) => sum + run[column].value, 0) / runs.length;
        const ratio = rms(runs.map((run) => run[column].stdError)) / rms(runs.map((run) => run[column].value - mean));
        expect(Math.abs(Math.log(ratio)), `number ${column}`).toBeLessThan(0.35);
      }
    },
  );

  test("a trade has the same risk alone, in a book, on workers and through a checkpoint", async () => {
    const run = { paths: 40_000, sampling: "sobol", tolerance: 0.003, seed: 1 };
    const job = { ...BOOK, ...RISK, ...run };
    const book = await priceBook(job, INLINE);
    const { underlying, product } = trades[2];
    const options = { market, ...run, sensitivities: true };
    expect((await price({ ...options, underlying, product }, INLINE)).sensitivities).toEqual(
      book.trades[2].sensitivities,
    );
    expect(await priceBook(job, { workers: 2 })).toEqual(book);

    const checkpoint = { load: () => checkpoint.text, save: (text) => void (checkpoint.text = text) };
    const controller = new AbortController();
    const onProgress = ({ round }) => round > 0 && controller.abort();
    await expect(
      priceBook(job, { ...INLINE, checkpoint, onProgress, signal: controller.signal }),
    ).rejects.toMatchObject({ code: "aborted" });
    expect(await priceBook(job, { ...INLINE, checkpoint })).toEqual(book);
  });

  test("a trade that fails takes its own group with it, and the scenarios", async () => {
    const broken = { underlying: "ZZZ", product: CALL, tags: { desk: "flow" } };
    const result = await priceBook({ ...BOOK, ...RISK, trades: [...trades, broken] }, INLINE);
    expect([result.total, result.scenarios, Object.keys(result.groups)]).toEqual([undefined, undefined, ["exotics"]]);
    expect(result.partialTotal.sensitivities).toEqual(
      (await priceBook({ ...BOOK, ...RISK }, INLINE)).total.sensitivities,
    );
    expect((await priceBook({ ...BOOK, ...RISK, trades: [...trades, null] }, INLINE)).groups).toBeUndefined();
  });

  test.each([
    [{ groupBy: "dsk" }, "groupBy", /"desk"/],
    [{ scenarios: [{ spot: { AAB: 0.1 } }] }, "scenarios[0].spot.AAB", /"AAA"/],
    [{ scenarios: [{}, { spot: -1 }] }, "scenarios[1].spot", /above -1/],
    [{ scenarios: [{ vol: 0.1 }] }, "scenarios[0].vol", /volatility/],
    [{ sensitivities: ["market.curves.GBP"] }, "sensitivities[0]", /GBP/],
  ])("%j is refused", async (options, field, message) => {
    await expect(priceBook({ ...BOOK, ...options }, INLINE)).rejects.toMatchObject({
      field,
      message: expect.stringMatching(message),
    });
  });
});

describe("scenarios", () => {
  const changeOf = async (job, scenario) =>
    (await price({ seed: 1, paths: 20_000, ...job, scenarios: [scenario] }, INLINE)).scenarios[0].change;

  test.each([
    [{ spot: 0.01 }, { spot: 101 }, {}],
    [{ spot: -0.2, volatility: 0.1, rate: -0.01 }, { spot: 80, volatility: 0.3, rate: 0.04 }, {}],
    [{ volatility: -0.5 }, { volatility: 0 }, {}],
    [{ days: 73 }, {}, { maturity: 0.8 }],
  ])("%j changes a call as the formula says", async (scenario, model, product) => {
    const expected = closedForm({ model: { ...MARKET, ...model }, product: { ...CALL, ...product } }) - CALL_VALUE;
    expectNear(await changeOf({ model: MARKET, product: CALL }, scenario), expected, {
      maxError: 0.025 * Math.abs(expected),
    });
  });

  const HESTON = { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
  const SMILE = { type: "local-volatility", spot: 100, rate: 0.05, volatility: "0.2 * (S / 100)^-0.5" };

  test.each([
    [MARKET, ASIAN, {}],
    [MARKET, BARRIER, { driftShift: 0.5 }],
    [HESTON, { type: "lookback", right: "call", maturity: 1, monitoring: "continuous" }, {}],
    [SMILE, CALL, {}],
    [MARKET, { ...CALL, type: "bermudan", right: "put", exercises: 4 }, {}],
  ])("a move of the spot is a second price on the same seed: %#", async (model, product, options) => {
    const job = { model, product, paths: 1000, steps: 12, seed: 1, ...options };
    const [today, moved] = [await price(job, INLINE), await price({ ...job, model: { ...model, spot: 93 } }, INLINE)];
    expect((await changeOf(job, { spot: -0.07 })).value).toBeCloseTo(moved.value - today.value, 9);
  });

  test("a barrier is touched, or no longer touched, by the move itself", async () => {
    const product = { ...BARRIER, knock: "down-and-out", barrier: 90, monitoring: "continuous", rebate: 1 };
    const alive = closedForm({ model: MARKET, product });
    expectNear(await changeOf({ model: MARKET, product }, { spot: -0.2 }), 1 - alive, { maxError: 0.15 });
    expectNear(await changeOf({ model: { ...MARKET, spot: 80 }, product }, { spot: 0.25 }), alive - 1, {
      maxError: 0.15,
    });
  });

  test("days pass through a fixing, which is taken at the spot, and the paths stay paired", async () => {
    const job = { model: SMILE, product: { ...ASIAN, fixings: [0.01, 0.5, 1] }, steps: 50 };
    const later = { ...ASIAN, pastFixings: [100], maturity: 1 - 7 / 365, fixings: [0.5 - 7 / 365, 1 - 7 / 365] };
    const valueOf = async (product) =>
      (await price({ ...job, product, paths: 1 << 15, sampling: "sobol", seed: 2 }, INLINE)).value;
    expectNear(await changeOf(job, { days: 7 }), (await valueOf(later)) - (await valueOf(job.product)), {
      slack: 0.005,
      maxError: 0.015,
    });
  });

  test("a book's change is in the market's currency, with the move of the exchange rate", async () => {
    const { total, scenarios } = await priceBook(
      { ...BOOK, trades: [trades[2]], scenarios: [{ name: "euro", spot: { EUR: 0.1 } }] },
      INLINE,
    );
    expect(scenarios).toMatchObject([{ name: "euro", change: { value: expect.closeTo(0.1 * total.value, 10) } }]);
  });

  test("one that a model refuses fails the trade, and is named", async () => {
    const job = { model: MARKET, product: CALL, paths: 16, scenarios: [{}, { rate: 0.99 }] };
    await expect(price(job, INLINE)).rejects.toMatchObject({
      field: "scenarios[1]",
      message: expect.stringContaining("model.rate"),
    });
  });
});
