import { describe, expect, test } from "vitest";
import { price, priceBook } from "../../../src/index.js";
import { ASIAN, BARRIER, CALL, INLINE, MARKET } from "../../support/prices.js";

const trades = [
  CALL,
  ASIAN,
  BARRIER,
  { ...CALL, strike: 120 },
  { ...CALL, maturity: 2 },
  { ...CALL, maturity: 0 },
  { ...ASIAN, fixings: 5, average: "geometric" },
  { ...ASIAN, fixings: [0.1, 0.2, 0.7, 0.9, 1] },
  { ...BARRIER, monitoring: "continuous" },
].flatMap((product, i) => [
  { id: `a${i}`, model: MARKET, product },
  { id: `b${i}`, model: { ...MARKET, volatility: 0.35 }, product },
]);

const OPTIONS = [
  {},
  { sampling: "antithetic", controlVariate: true },
  { sampling: "sobol", driftShift: "auto" },
  { sampling: "moment-matched" },
  { tolerance: 0.08, trace: true },
];

describe.each(OPTIONS)("with %j", (options) => {
  const job = { paths: 40_001, seed: 7, ...options };

  test("a trade has the same bits alone, in a book, and in any order", async () => {
    const book = await priceBook({ trades, ...job }, INLINE);
    const reversed = await priceBook({ trades: trades.toReversed(), ...job }, INLINE);
    expect(reversed.trades.toReversed()).toEqual(book.trades);
    for (const [i, { id, model, product }] of trades.entries()) {
      expect({ id, ...(await price({ model, product, ...job }, INLINE)) }).toEqual({ ...book.trades[i], seed: 7 });
    }
  });

  test("a book has the same bits on 0, 1, 2 and 3 workers", async () => {
    const held = trades.map((trade, i) => ({ ...trade, quantity: i - 4 }));
    const inline = await priceBook({ trades: held, ...job }, INLINE);
    for (const workers of [1, 2, 3]) expect(await priceBook({ trades: held, ...job }, { workers })).toEqual(inline);
  });
});

test("trades spill over into further groups unchanged", async () => {
  const strikes = Array.from({ length: 600 }, (_, i) => ({ model: MARKET, product: { ...CALL, strike: 70 + i / 10 } }));
  const book = await priceBook({ trades: strikes, paths: 2000, seed: 1 }, INLINE);
  for (const i of [0, 255, 256, 599]) {
    expect(book.trades[i]).toMatchObject({
      id: i,
      value: (await price({ ...strikes[i], paths: 2000, seed: 1 })).value,
    });
  }
});

test("a bad trade gets its error, the rest are priced, and there is no total", async () => {
  const bad = { id: "bad", model: { ...MARKET, spot: NaN }, product: CALL, quantity: 1 };
  const book = await priceBook({ trades: [bad, null, trades[0]], paths: 1000, seed: 1 });
  expect(book.trades).toMatchObject([
    { id: "bad", error: { code: "invalid-argument", field: "model.spot" } },
    { id: 1, error: { field: "trades[1]" } },
    { id: "a0", value: expect.any(Number) },
  ]);
  expect(book).not.toHaveProperty("total");
});

test("an empty book, and a drawn seed that repeats the run", async () => {
  expect((await priceBook({ trades: [], seed: 1 })).trades).toEqual([]);
  const first = await priceBook({ trades, paths: 100 });
  expect(await priceBook({ trades, paths: 100, seed: JSON.parse(JSON.stringify(first.seed)) })).toEqual(first);
});

describe.each(["pseudo", "antithetic", "sobol"])("the total's error under %s sampling", (sampling) => {
  const job = { paths: 30_003, seed: 3, sampling };

  test("vanishes for a perfect hedge", async () => {
    const hedge = [1, -1].map((quantity) => ({ model: MARKET, product: ASIAN, quantity }));
    expect((await priceBook({ trades: hedge, ...job })).total).toMatchObject({ value: 0, stdError: 0 });
  });

  test("adds up in full for trades that move together, across groups", async () => {
    const same = Array.from({ length: 300 }, () => ({ model: MARKET, product: CALL, quantity: 2 }));
    const book = await priceBook({ trades: same, ...job }, INLINE);
    expect(book.total.value).toBeCloseTo(600 * book.trades[0].value, 8);
    // An error from 128 batches is itself uncertain by 6%.
    expect(Math.abs(book.total.stdError / (600 * book.trades[0].stdError) - 1)).toBeLessThan(0.25);
  });
});
