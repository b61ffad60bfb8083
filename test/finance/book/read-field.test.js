import { expect, test } from "vitest";
import { openBook, readField } from "../../../src/book.js";
import { describe } from "../../../src/index.js";

const { models, products, pricingOptions } = describe();
const FIELDS = [...models["black-scholes"].fields, ...products.asian.fields, ...pricingOptions];
const read = (name, text) =>
  readField(
    text,
    FIELDS.find((field) => field.name === name),
    `job.${name}`,
  );

test.each([
  ["volatility", "20%", 0.2],
  ["volatility", "20%, 0.3", [0.2, 0.3]],
  ["volatility", "0,125", 0.125],
  ["rate", '{"times": ["6M"], "zeroRates": ["4%"]}', { times: [0.5], zeroRates: [0.04] }],
  ["spot", "5,850", 5850],
  ["spot", "1.125", 1.125],
  ["spot", "5,850; 98,5", [5850, 98.5]],
  ["spot", "100,95,80", [100, 95, 80]],
  ["pastFixings", "98,5", [98.5]],
  ["maturity", "6M", 0.5],
  ["fixings", "12", 12],
  ["fixings", "1.0", [1]],
  ["fixings", "6M, 1Y", [0.5, 1]],
  ["strike", "Average", "average"],
  ["strike", "high", "high"],
  ["paths", "1,000,000", 1e6],
  ["greeks", "Delta,vega", ["delta", "vega"]],
  ["greeks", "delta", ["delta"]],
  ["seed", "007", 7],
  ["seed", "1e3", 1000],
  ["seed", "5%", "5%"],
  ["seed", "9007199254740993", "9007199254740993"],
])("%s typed as %s", (name, text, value) => expect(read(name, text)).toEqual(value));

test.each([
  ["volatility", "20", "which would mean 2000%"],
  ["volatility", "0.2, 30", "which would mean 3000%"],
  ["pastFixings", "100,110,120", "one number or several"],
  ["spot", "5%", "cannot be a percentage"],
  ["spot", "[100, ", "valid JSON"],
])("%s typed as %s is refused", (name, text, reason) => {
  const error = { field: `job.${name}`, message: expect.stringContaining(reason) };
  expect(() => read(name, text)).toThrow(expect.objectContaining(error));
});

test("openBook adds a file of fixings to the market", async () => {
  const market = {
    valuationDate: "2027-01-04",
    curves: { USD: 0.04 },
    underlyings: { AAA: { spot: 100, volatility: 0.2 } },
  };
  const [file, fixings] = [
    "underlying,product,right,strike,maturity\nAAA,european,call,100,1",
    "date,AAA,ZZZ\n2026-12-15,98,1",
  ];
  const { options, notices } = await openBook(file, { market, fixings });
  expect(options.market.underlyings.AAA.fixings).toEqual({ "2026-12-15": 98 });
  expect(notices).toEqual([expect.stringContaining("ZZZ")]);
  await expect(openBook(file, { market, fixings, strict: true })).rejects.toThrow("ZZZ");
  await expect(openBook(file, { fixings })).rejects.toMatchObject({ field: "market" });
});
