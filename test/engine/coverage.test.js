import { expect, test } from "vitest";
import { estimate, price, priceBook } from "../../src/index.js";
import { HARD, measure, ORDINARY } from "../support/coverage.js";
import { CALL, INLINE, MARKET } from "../support/prices.js";

// `test/long/coverage.long.js` has every case under every sampling, on enough seeds to hold them to 8 in 100.
test.each([
  ["a long lower tail", "stratified"],
  ["a peak", "sobol"],
  ["a ten-year call at 80% volatility", "latin-hypercube"],
  ["a step just past an edge", "stratified"],
  ["a step in the second of two terms", "sobol"],
])("an interval seldom misses with no warning: %s, %s", async (name, sampling) => {
  // Student's interval misses each of these 14 times in 100 or more.
  expect((await measure(HARD[name], sampling, 150)).missed).toBeLessThanOrEqual(0.08);
});

test.each(Object.keys(ORDINARY))("an ordinary job is neither warned of nor much widened: %s", async (name) => {
  for (const sampling of ["pseudo", "sobol"]) {
    const { warned, widening } = await measure(ORDINARY[name], sampling, 10);
    expect(warned).toBe(0);
    expect(widening).toBeLessThan(sampling === "pseudo" ? 1.001 : 1.2);
  }
});

test.each(["abs(x - 0.3)", "sin(20*x)", "x > 0.3 ? x - 0.3 : 0"])("%s is not taken for a jump", async (value) => {
  // A jump of 0.001 would give an error of 1.6e-9.
  const { stdError } = await estimate(
    { box: { x: [0, 1] }, value: `(${value}) / 100`, sampling: "stratified", samples: 2 ** 20, seed: 1 },
    INLINE,
  );
  expect(stdError).toBeLessThan(1e-9);
});

test("a Greek's jump at the edge of a stratum is in its error", async () => {
  // This strike is passed with probability 0.49999, and a call's delta jumps there.
  const product = { ...CALL, type: "digital", strike: 100 * Math.exp(0.03 + 0.2 * 2.5066e-5) };
  const job = { model: MARKET, sampling: "stratified", paths: 4096, seed: 1 };
  const digital = await price({ ...job, product }, INLINE);
  expect(digital.interval[0]).toBeLessThan(0.49999 * Math.exp(-0.05));
  const { total } = await priceBook(
    { sampling: "stratified", paths: 4096, seed: 1, trades: [{ model: MARKET, product, quantity: 3 }] },
    INLINE,
  );
  expect(total.stdError).toBeCloseTo(3 * digital.stdError, 12);
  const { delta } = (await price({ ...job, product: { ...product, type: "european" }, greeks: ["delta"] }, INLINE))
    .greeks;
  expect(delta.stdError).toBeGreaterThan(1 / 4096);
  expect(delta.stdError).toBeLessThan(3 / 4096);
});

test("a total that is short a long tail leans the other way", async () => {
  const { trades, total } = await priceBook(
    { trades: [{ model: MARKET, product: CALL, quantity: -2 }], sampling: "sobol", seed: 1 },
    INLINE,
  );
  total.interval.forEach((end, i) => expect(end).toBeCloseTo(-2 * trades[0].interval[1 - i], 9));
  expect(trades[0].interval[1] - trades[0].value).toBeGreaterThan(1.5 * (trades[0].value - trades[0].interval[0]));
});

test("the sweep for jumps adds nothing to a book's risk", async () => {
  const job = { model: MARKET, product: CALL, sensitivities: ["model.spot"], sampling: "sobol", seed: 1 };
  // Φ(0.35)
  expect((await price(job, INLINE)).sensitivities["model.spot"].value).toBeCloseTo(0.6368306511756191, 3);
});
