import { describe, expect, test } from "vitest";
import { price, priceBook } from "../../../src/index.js";
import { INLINE, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

/** Two weeks of closes, with a dividend on the 7th and a holiday on the 11th. */
const CLOSES = { "04": 100, "05": 103, "06": 101, "07": 97, "08": 94, 12: 99, 13: 104, 14: 102, 15: 105 };
const DAYS = Object.keys(CLOSES)
  .map(Number)
  .sort((a, b) => a - b);
const dateOf = (day) => `2027-01-${String(day).padStart(2, "0")}`;
const closeOn = (day) => CLOSES[String(day).padStart(2, "0")];
const JOB = { paths: 2000, seed: 1 };

function marketOn(today) {
  const fixings = Object.fromEntries(DAYS.filter((day) => day < today).map((day) => [dateOf(day), closeOn(day)]));
  const stock = { spot: closeOn(today), volatility: 0.4, dividends: [{ time: dateOf(7), amount: 3 }], fixings };
  const other = { spot: 50, volatility: 0.2, fixings: Object.fromEntries(DAYS.map((day) => [dateOf(day), day])) };
  return { valuationDate: dateOf(today), curves: { USD: 0.05 }, underlyings: { stock, other }, holidays: [dateOf(11)] };
}

const OPTION = { right: "call", strike: 96, maturity: dateOf(14) };
const LOOKS = [5, 8, 12];
const BARRIER = { type: "barrier", ...OPTION, barrier: 95, rebate: 1, rebateAt: "maturity" };

/** Each trade as it is booked, and as someone would write it on a day: `past` and `future` split its dates. */
const TRADES = {
  european: [{ type: "european", ...OPTION }, () => ({})],
  american: [{ type: "american", ...OPTION, exercises: 4 }, () => ({})],
  bermudan: [
    { type: "bermudan", ...OPTION, right: "put", exercises: LOOKS.map(dateOf) },
    ({ future }) => ({ exercises: future(LOOKS).length ? future(LOOKS) : 1 }),
  ],
  asian: [
    { type: "asian", ...OPTION, fixings: { start: dateOf(5), frequency: "daily" } },
    ({ past, future }, days = [5, 6, 7, 8, 12, 13, 14]) => ({ fixings: future(days), pastFixings: past(days) }),
  ],
  "knock-out": [
    { ...BARRIER, knock: "down-and-out", monitoring: LOOKS.map(dateOf) },
    ({ today, future }) => (today > 8 ? { knocked: true, monitoring: 1 } : { monitoring: future(LOOKS) }),
  ],
  "knock-in": [
    { ...BARRIER, knock: "down-and-in", monitoring: "continuous", start: dateOf(4) },
    ({ today }) => ({ start: undefined, knocked: today > 8 }),
  ],
  "never touched": [
    { ...BARRIER, knock: "up-and-out", barrier: 103.5, monitoring: LOOKS.map(dateOf) },
    ({ today, future }) => (today > 12 ? { barrier: 1e9, monitoring: 1 } : { monitoring: future(LOOKS) }),
  ],
  lookback: [
    { type: "lookback", right: "put", maturity: dateOf(14), monitoring: "continuous", start: dateOf(4) },
    ({ today, past }) => ({ start: undefined, pastExtreme: today > 4 ? Math.max(...past(DAYS)) : undefined }),
  ],
};

test.each(DAYS)("on January %i each trade is the same trade written by hand", async (today) => {
  const years = (day) => (day - today) / 365;
  const split = {
    today,
    past: (days) => days.filter((day) => day < today).map(closeOn),
    future: (days) => days.filter((day) => day >= today).map(years),
  };
  const trades = Object.entries(TRADES).map(([id, [product]]) => ({ id, underlying: "stock", product }));
  const book = await priceBook({ market: marketOn(today), trades, ...JOB }, INLINE);
  const dividends = today < 7 ? [{ time: years(7), amount: 3 }] : undefined;
  const model = { type: "black-scholes", spot: closeOn(today), rate: 0.05, volatility: 0.4, dividends };
  for (const aged of book.trades) {
    const [product, byHand] = TRADES[aged.id];
    if (today > 14) {
      expect(aged).toMatchObject({ value: 0, stdError: 0, warnings: [{ code: "expired" }] });
    } else {
      const written = await price(
        { model, product: { ...product, maturity: years(14), ...byHand(split) }, ...JOB },
        INLINE,
      );
      expect(aged, aged.id).toMatchObject({ value: written.value, stdError: written.stdError });
    }
  }
});

const on = (today, product, more) =>
  price({ market: marketOn(today), underlying: "stock", product, ...JOB, ...more }, INLINE);
const discount = (days) => Math.exp((-0.05 * days) / 365);

test("a lookback with no date left is what its extreme has made of it", async () => {
  const product = { type: "lookback", ...OPTION, monitoring: LOOKS.map(dateOf) };
  expect((await on(13, product)).value).toBeCloseTo((103 - 96) * discount(1), 12);
  const floating = await on(13, { ...product, strike: undefined });
  expect(floating.value).toBe((await on(13, { type: "european", ...OPTION, strike: 94 })).value);
});

describe("an expression", () => {
  const dated = (payoff, more) => ({
    type: "expression",
    payoff,
    maturity: dateOf(14),
    fixings: [5, 8, 12, 13].map(dateOf),
    ...more,
  });

  test.each([
    ["S1 - S2 + S3 * S4 - S", "103 - 94 + S1 * S2 - S"],
    ["sum + average3 + sum2", "197 + S1 + S2 + (197 + S1) / 3 + 197"],
    ["high - low + high2 - low3", "max(103, high) - min(94, low) + 103 - min(94, S1)"],
    ["S / S0 + 1e2 * carry2 + carry3", "S / 100 + carry1"],
  ])("%s becomes %s", async (payoff, byHand) => {
    const aged = await on(12, dated(payoff, { start: dateOf(4) }));
    const written = await on(12, dated(byHand, { fixings: [12, 13].map(dateOf) }));
    expect(aged.value).toBeCloseTo(written.value, 9);
  });

  test("reads each underlying's own fixings", async () => {
    const result = await on(14, dated("S2_1 + 1000 * average_2"), { underlying: ["stock", "other"] });
    expect(result.value).toBeCloseTo(94 + 9500, 9);
  });

  test("that is new on the valuation date keeps its S0 as days pass", async () => {
    const result = await on(4, dated("S0 + S1"), { market: { ...marketOn(4), elapsedDays: 10 } });
    expect(result.value).toBe(200);
  });

  test("needs a start for S0", () =>
    expect(on(12, dated("S / S0"))).rejects.toThrow(refusal("invalid-argument", "product.start")));
});

describe("interest rates", () => {
  const underlyings = {
    rates: { model: { type: "hull-white", kappa: 0.1, volatility: 0 }, fixings: { "2026-10-04": 0.06 } },
  };
  const valueOf = (product) =>
    price({ market: { ...marketOn(4), underlyings }, underlying: "rates", product, ...JOB }, INLINE);

  test("a bond keeps the coupons still to come", async () => {
    const payments = { start: "2025-10-04", frequency: "semiannual", roll: "none" };
    const { value } = await valueOf({ type: "bond", maturity: "2027-10-04", coupon: 0.04, payments });
    expect(value).toBeCloseTo(0.02 * discount(90) + 1.02 * discount(273), 12);
  });

  test("a caplet whose rate is fixed is a known payment", async () => {
    const { value } = await valueOf({
      type: "caplet",
      right: "call",
      strike: 0.04,
      maturity: "2026-10-04",
      end: "2027-04-04",
    });
    expect(value).toBeCloseTo(((0.02 * 182) / 365) * discount(90), 12);
  });

  test("a Bermudan swaption keeps the dates still to come", async () => {
    const swaption = { type: "bermudan-swaption", right: "call", strike: 0.03, firstExercise: "2025-10-04" };
    const { value } = await valueOf({ ...swaption, end: "2029-10-04" });
    expect(value).toBeGreaterThan(0.03);
    expect(value).toBe((await valueOf({ ...swaption, firstExercise: "2027-10-04", end: "2029-10-04" })).value);
    expect(warningCodes(await valueOf({ ...swaption, end: "2027-10-04" }))).toEqual(["expired"]);
  });
});

test.each([
  [{ type: "asian", ...OPTION, fixings: ["2026-12-31", dateOf(14)] }, "2026-12-31"],
  [{ ...BARRIER, knock: "up-and-in", monitoring: "continuous", start: "2027-01-01" }, "2027-01-01"],
])("a missing fixing is named, with its underlying", (product, date) =>
  expect(on(12, product)).rejects.toMatchObject({
    field: `market.underlyings.stock.fixings.${date}`,
    message: expect.stringContaining(`"stock" has no fixing on ${date}`),
  }),
);

test.each(["continuous", 4])("monitoring %j with no start says that it ignores the past", async (monitoring) => {
  const result = await on(12, { ...BARRIER, knock: "down-and-out", monitoring });
  expect(warningCodes(result)).toContain("history-ignored");
});

test("an expired trade has Greeks of 0 and needs no market data, but is still checked", async () => {
  const product = { type: "european", ...OPTION };
  const { greeks } = await on(15, product, { underlying: "delisted", greeks: ["delta", "vega", "theta"] });
  expect(Object.values(greeks).map(({ value }) => value)).toEqual([0, 0, 0]);
  await expect(on(15, { ...product, right: "cal" })).rejects.toThrow(refusal("invalid-argument", "product.right"));
});
