// Early exercise at default settings: every reference on several seeds, and a sweep against finite differences.
import { expect, test } from "vitest";
import { price } from "../../src/index.js";
import { americanByGrid } from "../finance/exercise/finite-differences.js";
import { americans } from "../finance/exercise/sweep.js";
import { fixture } from "../support/fixtures.js";
import { expectNear } from "../support/prices.js";

const SEEDS = [1, 2, 3];
/** The bias that is allowed, and the largest standard error, as shares of the value. */
const ALLOWED = { delta: [0.01, 0.05], gamma: [0.1, 0.15], vega: [0.03, 0.05], rho: [0.03, 0.05] };

test.each(fixture("early-exercise"))("$model.type $product.right at $model.spot is $value", async (row) => {
  const { model, product, value, slack, greeks = {} } = row;
  for (const seed of SEEDS) {
    const result = await price({ model, product, greeks: Object.keys(greeks), seed });
    expectNear(result, value, { slack, maxError: 0.0015 * value });
    for (const [name, expected] of Object.entries(greeks)) {
      const [slack, maxError] = ALLOWED[name].map((share) => share * Math.abs(expected));
      expectNear(result.greeks[name], expected, { slack, maxError });
    }
  }
});

test.each(americans(60))("$product.right for $product.maturity years under $model", async ({ model, product }) => {
  const { value } = americanByGrid(model, product);
  const maxError = Math.max(0.002 * value, 0.001);
  expectNear(await price({ model, product, seed: 1 }), value, { slack: 0.001 * value, maxError });
});

test.each(fixture("early-exercise"))("the bounds hold $value between them", async ({ model, product, value }) => {
  const result = await price({ model, product, measureBias: true, seed: 1 });
  const { upperBound } = result;
  // The references are rounded to eight decimals, and those by finite differences are good to about four.
  expect(result.value - 4 * result.stdError).toBeLessThanOrEqual(value * (1 + 1e-4));
  expect(upperBound.value + 4 * upperBound.stdError).toBeGreaterThanOrEqual(value * (1 - 1e-8));
  if (model.type === "black-scholes") expect(upperBound.value - result.value).toBeLessThan(0.01 * value);
});
