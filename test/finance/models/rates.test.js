import { describe, expect, test } from "vitest";
import { closedForm, swaptionVolatility } from "../../../src/index.js";
import { normalCdf } from "../../../src/numerics/normal.js";
import { expectNear, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";
import { expectExact, meanOf, priced, simulated } from "./support.js";

const SOBOL = { sampling: "sobol", paths: 1 << 14 };
const VASICEK = { type: "vasicek", rate: 0.03, kappa: 0.3, theta: 0.05, volatility: 0.02 };
const BOND = { type: "bond", maturity: 10 };

describe("short rates", () => {
  test.each([0, 1e-9, 0.049, 0.051, 100])("Vasicek's one step discounts rightly with kappa %d", async (kappa) => {
    const model = { ...VASICEK, kappa };
    const value = closedForm({ model, product: BOND });
    expectNear(await priced(model, BOND, SOBOL), value, { maxError: 1e-4, slack: 1e-9 });
    if (kappa < 1e-6) expect(value).toBeCloseTo(Math.exp(-0.3 + (0.02 ** 2 * 1000) / 6), 7);
  });

  test.each(["vasicek", "cir"])("%s without volatility is exact", async (type) => {
    const expected = Math.exp(-0.5 + (0.02 * (1 - Math.exp(-3))) / 0.3);
    expectExact(await priced({ ...VASICEK, type, volatility: 0 }, BOND), expected);
    expect(closedForm({ model: { ...VASICEK, type, volatility: 1e-9 }, product: BOND })).toBeCloseTo(expected, 12);
  });

  test.each([
    { volatility: 0.5 },
    { volatility: 1e-6 },
    { kappa: 0 },
    { theta: 0 },
    { rate: 0 },
    { volatility: 5, kappa: 5 },
  ])("CIR with %j has its moments after one step, and its bond", async (changes) => {
    const model = { ...VASICEK, type: "cir", volatility: 0.1, ...changes };
    const { rate, kappa, theta, volatility } = model;
    const [decay, reach] = [Math.exp(-kappa), kappa ? (1 - Math.exp(-kappa)) / kappa : 1];
    const mean = theta + (rate - theta) * decay;
    const variance = volatility ** 2 * reach * (rate * decay + (theta * kappa * reach) / 2);
    const rates = (await simulated(model, [1], { steps: 1, paths: 1 << 16 })).at(0);
    expectNear(meanOf(rates), mean, { maxError: 0.04 * mean });
    expectNear(meanOf(rates.map((x) => (x - mean) ** 2)), variance, { maxError: 0.1 * variance });
    const product = { ...BOND, maturity: 3 };
    expectNear(await priced(model, product, { paths: 1 << 13 }), closedForm({ model, product }), { slack: 1e-5 });
  });

  test("a lognormal volatility given to a normal model is refused before its discount factors overflow", async () => {
    const model = { type: "hull-white", rate: 0.04, kappa: 0, volatility: 0.2 };
    await expect(priced(model, { ...BOND, maturity: 30 })).rejects.toThrow(
      refusal("invalid-argument", "at most 24.66"),
    );
    await expect(simulated(model, [30])).rejects.toThrow(refusal("limit-exceeded", "0.01 is typical"));
  });

  test("a coupon bond is the sum of its payments", async () => {
    const model = { type: "hull-white", rate: 0.04, kappa: 0.1, volatility: 0.01 };
    const product = { type: "bond", maturity: 1.25, coupon: 0.06, period: 0.5, notional: 100 };
    const expected = 3 * Math.exp(-0.01) + 3 * Math.exp(-0.03) + 103 * Math.exp(-0.05);
    expect(closedForm({ model, product })).toBeCloseTo(expected, 12);
    expectNear(await priced(model, product, SOBOL), expected, { maxError: 1e-3 });
  });

  test("a caplet has its closed form, and its vega and rho are that form's slopes", async () => {
    const product = { type: "caplet", right: "call", strike: 0.06, maturity: 2, end: 2.5 };
    const value = (changes) => closedForm({ model: { ...VASICEK, ...changes }, product });
    const result = await priced(VASICEK, product, { ...SOBOL, greeks: ["vega", "rho"] });
    expectNear(result, value());
    for (const [greek, input] of Object.entries({ vega: "volatility", rho: "rate" })) {
      const slope = (value({ [input]: VASICEK[input] + 1e-6 }) - value({ [input]: VASICEK[input] - 1e-6 })) / 2e-6;
      expectNear(result.greeks[greek], slope, { slack: 1e-3 * slope });
    }
  });
});

describe("the LIBOR market model", () => {
  const forwards = Array.from({ length: 12 }, (_, i) => 0.03 + 0.004 * i);
  const LIBOR = { type: "libor-market", forwards, tenors: 0.5, volatility: 0.25, decorrelation: 0.15 };
  const HUMPED = { ...LIBOR, volatility: 1, hump: { a: -0.02, b: 0.3, c: 1.2, d: 0.17 } };
  const discounts = forwards.reduce((all, forward) => [...all, all.at(-1) / (1 + forward / 2)], [1]);

  /** Black's price of the payer's option on the swap over periods `first` up to `last`. */
  function black(first, last, strike, volatility) {
    const annuity = discounts.slice(first + 1, last + 1).reduce((sum, discount) => sum + discount / 2, 0);
    const rate = (discounts[first] - discounts[last]) / annuity;
    const spread = volatility * Math.sqrt(first / 2);
    const d1 = Math.log(rate / strike) / spread + spread / 2;
    return annuity * (rate * normalCdf(d1) - strike * normalCdf(d1 - spread));
  }
  const swaption = (first, last = 12) => ({
    type: "swaption",
    right: "call",
    strike: 0.06,
    maturity: first / 2,
    end: last / 2,
    period: 0.5,
  });
  const caplet = (first) => ({
    type: "caplet",
    right: "call",
    strike: 0.06,
    maturity: first / 2,
    end: (first + 1) / 2,
  });

  test.each([
    [11, 1],
    [11, 3],
    [6, undefined],
  ])("caplet %d has Black's price on %s factors", async (first, factors) => {
    const expected = black(first, first + 1, 0.06, 0.25);
    expectNear(await priced({ ...LIBOR, factors }, caplet(first), SOBOL), expected, { maxError: 0.003 * expected });
  });

  test("a humped volatility integrates to the caplet's", async () => {
    const { a, b, c, d } = HUMPED.hump;
    const lefts = Array.from({ length: 30_000 }, (_, i) => (i + 0.5) / 10_000);
    const volatility = Math.sqrt(meanOf(lefts.map((s) => ((a + b * s) * Math.exp(-c * s) + d) ** 2)).value);
    expect(swaptionVolatility({ model: HUMPED, maturity: 3, end: 3.5 })).toBeCloseTo(volatility, 7);
    expectNear(await priced(HUMPED, caplet(6), SOBOL), black(6, 7, 0.06, volatility));
  });

  test("the corrector keeps a ten-year step accurate", async () => {
    const model = { type: "libor-market", forwards: [0.06, 0.06], tenors: [10, 12], volatility: 0.25 };
    const product = { type: "bond-option", right: "call", strike: 0, maturity: 10, end: 12 };
    // A drift frozen at the start misses by 1.3e-3.
    expectNear(await priced(model, product, { ...SOBOL, steps: 1 }), 1 / 1.6 / 1.12, { slack: 3e-4, maxError: 1e-5 });
  });

  test.each([2, 6])("Jäckel's volatility prices the swaption from period %d", async (first) => {
    const volatility = swaptionVolatility({ model: HUMPED, maturity: first / 2, end: 6 });
    const expected = black(first, 12, 0.06, volatility);
    expectNear(await priced(HUMPED, swaption(first), SOBOL), expected, {
      slack: 0.003 * expected,
      maxError: 0.003 * expected,
    });
  });

  test.each([1, 3, 11])("the calibration to coterminal swaptions holds on %d factors", async (factors) => {
    const swaptionVolatilities = forwards.slice(1).map((_, i) => 0.195 + 0.003 * i);
    const model = { ...HUMPED, factors, swaptionVolatilities };
    swaptionVolatilities.forEach((target, i) =>
      expect(swaptionVolatility({ model, maturity: (i + 1) / 2, end: 6 })).toBeCloseTo(target, 7),
    );
    const expected = black(5, 12, 0.06, swaptionVolatilities[4]);
    expectNear(await priced(model, swaption(5), SOBOL), expected, {
      slack: 0.003 * expected,
      maxError: 0.003 * expected,
    });
  });

  test("a Bermudan swaption lies between its best European and the cap, and is the caplet when one period is left", async () => {
    const bermudan = (firstExercise) => ({
      type: "bermudan-swaption",
      right: "call",
      strike: 0.06,
      firstExercise,
      end: 6,
      period: 0.5,
    });
    const model = { ...LIBOR, factors: 3 };
    const starts = [4, 5, 6, 7, 8, 9, 10, 11];
    const europeans = starts.map((first) =>
      black(first, 12, 0.06, swaptionVolatility({ model, maturity: first / 2, end: 6 })),
    );
    const result = await priced(model, bermudan(2), SOBOL);
    expect(result.value).toBeGreaterThan(1.15 * Math.max(...europeans));
    expect(result.value).toBeLessThan(starts.reduce((cap, first) => cap + black(first, first + 1, 0.06, 0.25), 0));
    expect(warningCodes(result)).toContain("exercise-low-bias");
    expectNear(await priced(model, bermudan(5.5), SOBOL), black(11, 12, 0.06, 0.25));
  });

  test("without volatility, and at maturity 0, prices are exact", async () => {
    expectExact(await priced({ ...LIBOR, volatility: 0 }, swaption(6)), black(6, 12, 0.06, 1e-12));
    const today = { ...caplet(0), strike: 0.01 };
    expectExact(await priced(LIBOR, today), 0.01 * discounts[1]);
  });

  test("120 forwards at the highest volatility stay numbers", async () => {
    const model = { type: "libor-market", forwards: Array(120).fill(1), tenors: 0.25, volatility: 5 };
    const { value } = await priced(model, { ...swaption(8, 60), period: 0.25 }, { paths: 64 });
    expect(value).toBeGreaterThanOrEqual(0);
    expect(value).toBeLessThanOrEqual(1);
  });

  test.each([
    [MARKET, caplet(2), "does not move"],
    [LIBOR, swaption(2, 14), "at most 6, the longest bond"],
    [LIBOR, swaption(4, 4), "later than product.maturity"],
    [LIBOR, { type: "european", right: "call", strike: 1, maturity: 1 }, "one asset"],
    [{ ...LIBOR, tenors: [1, 2] }, caplet(1), "one for each forward"],
    [{ ...LIBOR, swaptionVolatilities: [0.2] }, caplet(1), "a list of 11"],
    [{ ...LIBOR, volatility: 0, swaptionVolatilities: forwards.slice(1) }, caplet(1), "above 0"],
  ])("refusal %#", (model, product, message) =>
    expect(priced(model, product)).rejects.toThrow(refusal("invalid-argument", message)),
  );

  test("swaptionVolatility needs dates of the model", () => {
    expect(() => swaptionVolatility({ model: LIBOR, maturity: 1.2, end: 6 })).toThrow(
      refusal("invalid-argument", "maturity"),
    );
    expect(() => swaptionVolatility({ model: LIBOR, maturity: 2, end: 2 })).toThrow(refusal("invalid-argument", "end"));
  });
});
