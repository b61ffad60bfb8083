import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { priceRows, readBook } from "../../../src/book.js";
import { closedForm } from "../../../src/index.js";
import { refusal } from "../../support/refusal.js";

const scripts = {
  "Geared call": {
    constants: { strike: null, gearing: 1, rate: 0 },
    events: [{ on: 1, script: ["gain = max(S - strike, 0)", "pay gearing * gain + rate"] }],
  },
  strip: { constants: { coupon: null }, events: [{ on: "fixings", script: "pay coupon * S" }] },
};
const market = {
  valuationDate: "2027-01-04",
  curves: { USD: 0 },
  underlyings: { AAA: { spot: 100, volatility: 0, fixings: { "2026-12-04": 90 } } },
};
const outcomes = (file, options) =>
  readBook(file, { scripts, ...options }).rows.map((row) => row.trade?.product ?? row.error.message);

test("a row names a script, and its columns give the constants", async () => {
  const file = `product,spot,rate,volatility,maturity,right,Strike,Gearing (%),constants.rate
geared-call,100,3%,20%,2028-01-04,,95,150,
geared-call,100,3%,20%,1,,95,,2
european,100,3%,20%,1,call,95,,`;
  const book = readBook(file, { scripts, valuationDate: "2027-01-04" });
  const [geared, plus, plain] = (await priceRows(book, { paths: 4096, sampling: "sobol", seed: 1 })).trades;
  expect(book.notices).toEqual([]);
  expect(geared.value).toBeCloseTo(1.5 * plain.value, 9);
  expect(plus.value).toBeCloseTo(plain.value + 2 * Math.exp(-0.03), 9);
  const { model, product } = book.rows[2].trade;
  expect(Math.abs(plain.value - closedForm({ model, product }))).toBeLessThan(Math.min(0.1, 4 * plain.stdError));
});

test("an event takes its dates from a column, and past ones are not paid again", async () => {
  const row = { product: "strip", underlying: "AAA", maturity: "2027-03-04", coupon: "1%" };
  const trades = [
    { ...row, "fixings.start": "2026-12-04", "fixings.frequency": "1M" },
    { ...row, fixings: "2027-02-04; 2027-03-04" },
  ];
  const result = await priceRows(readBook(JSON.stringify({ market, scripts, trades })), { paths: 2 });
  // The first also pays today.
  expect(result.trades.map(({ value }) => value)).toEqual([expect.closeTo(3, 12), expect.closeTo(2, 12)]);
});

test("a row is refused for a term that it lacks, or that its product does not have", () => {
  const file =
    "product,maturity,strike,gearing,coupon\ngeared call,1,,,\nstrip,1,,,1\nstrip,1,,2,1\neuropean,1,9,2,\nstripe,1,,,";
  expect(outcomes(file)).toEqual(
    [
      'The script "Geared call" needs strike',
      'The script "strip" needs fixings',
      'the script "strip" has no such constant',
      '"gearing" is "2", but a product of type "european" has no such field',
      'Did you mean "strip"',
    ].map((words) => expect.stringContaining(words)),
  );
});

test("a count of events up to a date needs a start", () => {
  const read = (start) =>
    readBook(`product,underlying,maturity,fixings,coupon,start\nstrip,AAA,2027-03-04,4,1,${start}`, {
      scripts,
      market,
    });
  expect([read("").notices, read("2026-11-04").notices]).toEqual([[expect.stringContaining("Give a start")], []]);
});

test.each([
  [{ asian: scripts.strip }, "has the name of a built-in product"],
  [{ a: {} }, "scripts.a.events must be a list"],
  [{ a: { events: [{ on: "dates", script: "" }] } }, 'the column "fixings"'],
])("a bad definition refuses the book: %#", (given, words) => {
  expect(() => outcomes(readFileSync("examples/book.csv"), { scripts: given })).toThrow(refusal("invalid-book", words));
});
