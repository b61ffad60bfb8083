import { expect, test } from "vitest";
import { resultsToCsv } from "../../../src/book.js";

const priced = (id, more) => ({
  id,
  value: -1.5,
  stdError: 0.25,
  interval: [-2, -1],
  paths: 8,
  steps: 4,
  warnings: [],
  ...more,
});
const lines = (...trades) => resultsToCsv({ trades, seed: 1 }).trimEnd().split("\n");

test.each(["=1+1", "+1", "-1", "@SUM(A1)"])("the id %s stays text, and a negative value stays a number", (id) => {
  expect(lines(priced(id))[1]).toBe(`"'${id}",-1.5,0.25,-2,-1,8,,,,,,,1,,4`);
});

test("Greeks have columns of their own, one for each asset", () => {
  const rho = { value: 3, stdError: 0.3 };
  const basket = priced("b", { greeks: { delta: { value: [1, 2], stdError: [0.1, 0.2] }, rho } });
  const failed = { id: "c", error: { message: 'No "x", sorry.' } };
  expect(lines(priced("a", { greeks: { rho } }), basket, failed)).toEqual([
    "id,value,stdError,lower,upper,paths,greeks.rho,greeks.rho.stdError,greeks.delta[0],greeks.delta[0].stdError,greeks.delta[1],greeks.delta[1].stdError,warnings,error,quantity,positionValue,currency,baseValue,seed,valuationDate,steps",
    "a,-1.5,0.25,-2,-1,8,3,0.3,,,,,,,,,,,1,,4",
    "b,-1.5,0.25,-2,-1,8,3,0.3,1,0.1,2,0.2,,,,,,,1,,4",
    'c,,,,,,,,,,,,,"No ""x"", sorry.",,,,,1,,',
  ]);
});

test("a measured bias has columns at the end", () => {
  const [header, ...rows] = lines(priced("a"), priced("b", { stepBias: { value: -0.5, stdError: 0.1 } }));
  expect(header).toMatch(/,steps,upperBound,upperBound.stdError,stepBias,stepBias.stdError$/);
  expect(rows.map((row) => row.split(",").slice(-5).join())).toEqual(["4,,,,", "4,,,-0.5,0.1"]);
});
