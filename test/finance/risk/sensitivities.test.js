import { describe, expect, test } from "vitest";
import { closedForm, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { differenceOf } from "./support.js";

const { market, trades: marketTrades } = fixture("market");

const CURVES = { spot: 100, rate: { times: [0.4, 2], zeroRates: [0.04, 0.05] }, dividend: 0.01 };
const DIVIDENDS = [{ time: 0.3, amount: 2 }];
const LOGNORMAL = { type: "black-scholes", ...CURVES, volatility: { times: [0.5, 1], values: [0.2, 0.25] } };
const HESTON = { type: "heston", ...CURVES, v0: 0.04, kappa: 1.5, theta: 0.05, xi: 0.3, rho: -0.7 };
const GRID = {
  times: [0, 0.5, 1],
  spots: [70, 104, 130],
  values: [
    [0.3, 0.2, 0.15],
    [0.3, 0.25, 0.2],
    [0.28, 0.22, 0.2],
  ],
};
const ASSET_MODELS = {
  "Black–Scholes": LOGNORMAL,
  "Black–Scholes with cash dividends": {
    ...LOGNORMAL,
    rate: { times: [1, 2], discountFactors: [0.96, 0.91] },
    dividends: DIVIDENDS,
  },
  "a formula": {
    type: "local-volatility",
    ...CURVES,
    volatility: "a * (S / 100)^b + 0.05 * t",
    parameters: { a: 0.2, b: -0.5 },
  },
  "a grid": { type: "local-volatility", ...CURVES, dividends: DIVIDENDS, volatility: GRID },
  Heston: { ...HESTON, dividends: DIVIDENDS },
};
const BARRIER = { ...CALL, type: "barrier", barrier: 135, rebate: 2, monitoring: "continuous", rebateAt: "maturity" };
const ASSET_PRODUCTS = {
  European: CALL,
  "European that is paid late": { ...CALL, paymentLag: 0.25 },
  Asian: { ...CALL, type: "asian", fixings: 5, pastFixings: [97] },
  "geometric floating Asian": { ...CALL, type: "asian", fixings: 5, strike: "average", average: "geometric" },
  "knock-out": { ...BARRIER, knock: "up-and-out" },
  "knock-in": { ...BARRIER, right: "put", knock: "down-and-in", barrier: 85 },
  lookback: { type: "lookback", right: "put", maturity: 1, monitoring: "continuous", pastExtreme: 105 },
  "lookback on dates": { ...CALL, type: "lookback", monitoring: 6 },
  expression: { type: "expression", payoff: "max(high - average, 3) + S2 * carry2 / 50", maturity: 1, fixings: 4 },
};

const LIBOR = {
  type: "libor-market",
  forwards: [0.04, 0.042, 0.044, 0.045, 0.046],
  tenors: 1,
  volatility: [0.2, 0.25, 0.3, 0.2, 0.15],
  correlation: 0.9,
  decorrelation: 0.3,
};
const RATE_MODELS = {
  "Hull–White": {
    type: "hull-white",
    rate: CURVES.rate,
    kappa: 0.1,
    volatility: { times: [1, 3], values: [0.01, 0.012] },
  },
  Vasicek: { type: "vasicek", rate: 0.03, kappa: 0.3, theta: 0.05, volatility: 0.01 },
  "one-factor LIBOR": { ...LIBOR, factors: 1, hump: { a: 0.2, b: 0.5, c: 1, d: 0.7 } },
};
const SWAPTION = { type: "swaption", right: "call", strike: 0.04, maturity: 1.5, end: 4.5, notional: 100 };
const RATE_PRODUCTS = {
  swaption: SWAPTION,
  bond: { type: "bond", maturity: 3.5, coupon: 0.05, notional: 100 },
  caplet: { ...SWAPTION, type: "caplet", end: 2 },
};

const THREE = { ...LOGNORMAL, spot: [100, 90, 95], volatility: [0.2, 0.3, LOGNORMAL.volatility] };
const pairs = (models, products) =>
  Object.entries(models).flatMap(([m, model]) =>
    Object.entries(products).map(([p, product]) => [`${p} under ${m}`, { model, product }]),
  );

/** On the same paths a tiny difference is the pathwise derivative itself, so the two agree far inside the noise. */
async function expectSameAsDifferences(job, keep = () => true) {
  const { sensitivities, warnings } = await price({ ...job, sensitivities: true }, INLINE);
  expect(warningCodes({ warnings })).not.toContain("difference-bias");
  const entries = Object.entries(sensitivities).filter(([key]) => keep(key));
  for (const [key, { value, stdError }] of entries) {
    const difference = await differenceOf(job, key, 1e-7);
    expect(Math.abs(value - difference), key).toBeLessThanOrEqual(1e-3 * (Math.abs(difference) + stdError) + 1e-6);
  }
  return entries.map(([key]) => key);
}

describe("the backward sweep agrees with differences on common random numbers", () => {
  test.each([
    ...pairs(ASSET_MODELS, ASSET_PRODUCTS),
    ...pairs(RATE_MODELS, RATE_PRODUCTS),
    ...pairs(
      { "Hull–White": RATE_MODELS["Hull–White"] },
      {
        "barrier on the rate": { ...BARRIER, knock: "up-and-out", strike: 0.04, barrier: 0.07, rebate: 0.01 },
        "geometric Asian on the rate": {
          ...CALL,
          type: "asian",
          strike: 0.04,
          fixings: 3,
          maturity: 0.3,
          average: "geometric",
        },
      },
    ),
    ...pairs(
      {
        "one correlation": { ...THREE, correlation: 0.4 },
        "a matrix": {
          ...THREE,
          correlation: [
            [1, 0.5, 0.2],
            [0.5, 1, -0.3],
            [0.2, -0.3, 1],
          ],
        },
      },
      {
        "best-of": { ...CALL, type: "basket", of: "max" },
        basket: { ...CALL, type: "basket", weights: [0.5, 1, -0.4] },
      },
    ),
    ["a variance that reaches zero", { model: { ...HESTON, xi: 1, rho: -0.9 }, product: CALL }],
    ["a drift shift", { model: LOGNORMAL, product: { ...CALL, strike: 180 }, driftShift: 2 }],
    ["antithetic paths", { model: HESTON, product: CALL, sampling: "antithetic" }],
    ["Sobol' points", { model: HESTON, product: CALL, sampling: "sobol" }],
  ])("%s", async (_, contract) => {
    const keys = await expectSameAsDifferences({ ...contract, paths: 301, steps: 6, seed: 1 });
    expect(keys.length).toBeGreaterThanOrEqual(4);
  });

  test("a quanto on underlyings of three models, by the market's own paths", async () => {
    const { type, v0, kappa, theta, xi, rho } = HESTON;
    const underlyings = {
      AAA: { spot: 100, volatility: 0.2, dividends: DIVIDENDS },
      BBB: { spot: 100, currency: "EUR", model: { type, v0, kappa, theta, xi, rho }, dividend: 0.02 },
      CCC: { spot: 100, currency: "EUR", dividend: 0, model: { type: "local-volatility", volatility: GRID } },
    };
    const correlations = [
      ["AAA", "BBB", 0.5],
      ["CCC", "AAA", 0.2],
      ["CCC", "EUR", -0.3],
      ["EUR", "BBB", 0.4],
    ];
    const job = {
      market: { ...market, underlyings, correlations },
      underlying: ["AAA", "BBB", "CCC"],
      currency: "USD",
    };
    const keys = await expectSameAsDifferences({
      ...job,
      product: { ...CALL, type: "basket", of: "max" },
      paths: 301,
      steps: 6,
      seed: 1,
    });
    const expected = [
      "fx.EUR.volatility",
      "correlations[3][2]",
      "curves.EUR",
      "underlyings.BBB.model.xi",
      "underlyings.AAA.dividends[0].amount",
    ];
    expect(keys).toEqual(expect.arrayContaining(expected.map((key) => `market.${key}`)));
  });

  // Another eigensystem gives other paths, of the same distribution.
  test.each([{}, { factors: 2 }, { swaptionVolatilities: [0.2, 0.2, 0.21, 0.22] }])("LIBOR with %o", async (fields) => {
    const job = { model: { ...LIBOR, ...fields }, product: SWAPTION, paths: 1 << 14, sampling: "sobol", seed: 1 };
    const { sensitivities } = await price({ ...job, sensitivities: true }, INLINE);
    for (const key of [
      "forwards[2]",
      "correlation",
      "decorrelation",
      fields.swaptionVolatilities ? "swaptionVolatilities[1]" : "volatility[2]",
    ]) {
      const difference = await differenceOf(job, `model.${key}`, 1e-4);
      expect(Math.abs(sensitivities[`model.${key}`].value / difference - 1), key).toBeLessThan(0.015);
    }
  });
});

describe("known answers", () => {
  test.each(fixture("sensitivities").map((row) => [`${row.product.type} under ${JSON.stringify(row.model)}`, row]))(
    "%s",
    async (_, { model, product, sensitivities: known }) => {
      const { sensitivities } = await price({ model, product, sensitivities: true, paths: 200_000, seed: 1 }, INLINE);
      expect(Object.keys(sensitivities).sort()).toEqual(Object.keys(known).sort());
      for (const [key, expected] of Object.entries(known)) {
        const { value, stdError } = sensitivities[key];
        expect(Math.abs(value - expected), key).toBeLessThan(4 * stdError + 0.02 * Math.abs(expected));
        expect(stdError, key).toBeLessThan(0.03 * Math.abs(expected) + 0.1);
      }
    },
  );

  const vanillas = marketTrades.filter(
    ({ vega, trade }) => vega && /^(AAA-91-100|AAA-365-90|BBB-730-80)$/.test(trade.id),
  );
  test.each(vanillas.map((row) => [row.trade.id, row]))(
    "the vega of %s sits at its own node",
    async (_, { trade, vega }) => {
      const { id, ...contract } = trade;
      const [name, days, strike] = id.split("-");
      const root = `market.underlyings.${name}.impliedVolatility`;
      const { sensitivities } = await price(
        { market, ...contract, sensitivities: [root], paths: 1 << 18, sampling: "sobol", seed: 1 },
        INLINE,
      );
      const { times, strikes } = market.underlyings[name].impliedVolatility;
      const own =
        sensitivities[
          `${root}.values[${times.findIndex((time) => Math.round(365 * time) === +days)}][${strikes.indexOf(+strike)}]`
        ];
      const all = Object.values(sensitivities);
      expect(all).toHaveLength(56);
      expect(Math.abs(all.reduce((sum, { value }) => sum + value, 0) / vega - 1)).toBeLessThan(0.02);
      // At two years the strikes are a fifth of a standard deviation apart, and the neighbours take up to a fifth.
      expect(Math.abs(own.value - vega)).toBeLessThan(+days > 365 ? 0.25 * vega : 4 * own.stdError + 0.02 * vega);
      expect(own.stdError).toBeLessThan(0.08 * vega);
    },
  );

  // A quote keeps its strike, so a vanilla's derivatives by the spot and the curve are Black's at its own quote.
  test("an implied surface is fitted anew as the spot and the curve move", async () => {
    const product = { ...CALL, strike: 110 };
    const job = { market, underlying: "AAA", product, paths: 1 << 16, sampling: "sobol", seed: 1 };
    const { sensitivities } = await price(
      { ...job, sensitivities: ["market.curves", "market.underlyings.AAA.spot"] },
      INLINE,
    );
    const black = { model: { type: "black-scholes", spot: 100, rate: 0.04, volatility: 0.209249 }, product };
    for (const [key, own] of [
      ["market.underlyings.AAA.spot", "model.spot"],
      ["market.curves.USD.zeroRates[2]", "model.rate"],
    ]) {
      expect(sensitivities[key].value / (await differenceOf(black, own, 1e-5, closedForm))).toBeCloseTo(1, 1.5);
    }
  });
});

describe("a jump is smoothed, and never a silent zero", () => {
  const job = { paths: 1 << 18, sampling: "sobol", seed: 1 };

  test.each([
    [105, 0],
    [70, 0],
    [250, "auto"],
  ])("a digital at %d", async (strike, driftShift) => {
    const contract = { model: { ...MARKET, dividend: 0 }, product: { ...CALL, type: "digital", strike } };
    const result = await price({ ...job, ...contract, driftShift, sensitivities: true }, INLINE);
    expect(warningCodes(result)).toContain("smoothing-bias");
    for (const [key, { value }] of Object.entries(result.sensitivities)) {
      expect(Math.abs(value / (await differenceOf(contract, key, 1e-5, closedForm)) - 1), key).toBeLessThan(0.015);
    }
  });

  test.each([
    { knock: "up-and-out", barrier: 125, rebate: 3 },
    { knock: "down-and-in", barrier: 100, right: "put" },
    { knock: "down-and-out", barrier: 100 },
  ])("a barrier on dates, %o", async (terms) => {
    const contract = { ...job, model: MARKET, product: { ...CALL, type: "barrier", monitoring: 3, ...terms } };
    const { sensitivities } = await price({ ...contract, sensitivities: true }, INLINE);
    for (const [key, step] of [
      ["model.spot", 1],
      ["model.volatility", 0.01],
      ["model.rate", 0.01],
    ]) {
      expect(Math.abs(sensitivities[key].value / (await differenceOf(contract, key, step)) - 1), key).toBeLessThan(
        0.018,
      );
    }
  });

  test("a local volatility that jumps with the spot is left to differences", async () => {
    const model = { ...ASSET_MODELS["a formula"], volatility: "S > 100 ? 0.15 : a" };
    expect(warningCodes(await price({ model, product: CALL, paths: 64, sensitivities: true }, INLINE))).toContain(
      "difference-bias",
    );
  });
});

describe("the result", () => {
  const MERTON = { ...MARKET, type: "merton", jumpIntensity: 0.5, jumpMean: -0.1, jumpSd: 0.15 };

  test.each([
    [
      "with a control variate and a tolerance",
      { model: LOGNORMAL, product: ASSET_PRODUCTS.Asian, controlVariate: true, tolerance: 0.005 },
    ],
    ["with a jump", { model: HESTON, product: { ...CALL, type: "digital" }, paths: 3000 }],
    [
      "with early exercise",
      { model: MARKET, product: { ...CALL, type: "bermudan", right: "put", exercises: 4 }, paths: 3000 },
    ],
  ])("keeps the price's bits %s, and its own on any workers", async (_, contract) => {
    const job = { ...contract, seed: 1, sensitivities: true, scenarios: [{ spot: 0.1 }] };
    const [plain, risky] = [await price({ ...contract, seed: 1 }, INLINE), await price(job, INLINE)];
    expect([risky.value, risky.stdError, risky.paths]).toEqual([plain.value, plain.stdError, plain.paths]);
    expect(await price(job, { workers: 2 })).toEqual(risky);
  });

  test("has the same shape by differences, under a model with no sweep", async () => {
    const contract = { model: { ...MERTON, dividend: 0 }, product: CALL };
    const result = await price(
      { ...contract, paths: 1 << 17, sampling: "sobol", seed: 1, sensitivities: true },
      INLINE,
    );
    expect(Object.keys(result.sensitivities)).toHaveLength(7);
    expect(warningCodes(result)).toEqual(["difference-bias"]);
    const asBates = ({ model: { volatility, ...model }, product }) =>
      closedForm({
        model: { ...model, type: "bates", v0: volatility ** 2, theta: volatility ** 2, kappa: 1, xi: 1e-3, rho: 0 },
        product,
      });
    for (const [key, { value }] of Object.entries(result.sensitivities)) {
      expect(Math.abs(value / (await differenceOf(contract, key, 1e-3, asBates)) - 1), key).toBeLessThan(0.02);
    }
  });

  test.each(
    ["pseudo", "antithetic", "sobol", "latin-hypercube"].flatMap((sampling) => [
      [sampling, 200],
      [sampling, 6000],
    ]),
  )("has errors that match the spread over seeds: %s, %i paths", async (sampling, paths) => {
    const runs = [];
    for (let seed = 0; seed < 100; seed++) {
      const job = { model: MARKET, product: CALL, paths, sampling, seed, sensitivities: ["model.volatility"] };
      runs.push((await price(job, INLINE)).sensitivities["model.volatility"]);
    }
    const vega = await differenceOf({ model: MARKET, product: CALL }, "model.volatility", 1e-5, closedForm);
    const rms = (of) => Math.sqrt(runs.reduce((sum, run) => sum + of(run) ** 2, 0) / runs.length);
    const ratio = rms(({ stdError }) => stdError) / rms(({ value }) => value - vega);
    expect(Math.abs(Math.log(ratio))).toBeLessThan(0.3);
  });

  test("is one-sided at the edge of a range, and says what it has left out", async () => {
    const still = await price(
      { model: { ...MARKET, volatility: 0 }, product: CALL, sensitivities: true, paths: 512 },
      INLINE,
    );
    expect(still.sensitivities["model.spot"]).toEqual({
      value: expect.closeTo(Math.exp(-(MARKET.dividend ?? 0)), 8),
      stdError: 0,
    });
    const calm = await price(
      { model: { ...MERTON, jumpIntensity: 0 }, product: CALL, sensitivities: true, paths: 512 },
      INLINE,
    );
    expect(calm.sensitivities).not.toHaveProperty(["model.jumpIntensity"]);
    expect(calm.warnings).toContainEqual({
      code: "sensitivity-missing",
      message: expect.stringContaining("model.jumpIntensity"),
    });
    const job = {
      model: { ...THREE, correlation: 1 },
      product: { ...CALL, type: "basket", strike: 285 },
      sampling: "sobol",
      seed: 1,
    };
    const together = await price({ ...job, sensitivities: ["model.correlation"] }, INLINE);
    const apart = await price({ ...job, model: { ...THREE, correlation: 0.98 } }, INLINE);
    const slope = (together.value - apart.value) / 0.02;
    expectNear(together.sensitivities["model.correlation"], slope, { slack: 0.02 * slope, maxError: 0.05 * slope });
  });

  test("refuses a prefix that names nothing", async () => {
    const job = { model: MARKET, product: CALL, sensitivities: ["model.spot", "model.vol"] };
    await expect(price(job, INLINE)).rejects.toMatchObject({ code: "invalid-argument", field: "sensitivities[1]" });
  });
});
