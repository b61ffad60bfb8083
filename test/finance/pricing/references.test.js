import { expect, test } from "vitest";
import { MODELS } from "../../../src/finance/models/models.js";
import { PRODUCTS } from "../../../src/finance/products/products.js";
import { price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, CALL_VALUE, expectNear, INLINE, MARKET } from "../../support/prices.js";

const rows = fixture("prices").filter(({ model, product }) => model.type in MODELS && product.type in PRODUCTS);

test.each(rows)("$model.type $product.type $value, from $source", async ({ model, product, value, slack }) => {
  expectNear(await price({ model, product, paths: 400_000, seed: 1 }, INLINE), value, { slack });
});

test("the comparison rejects a price that is 1% off", async () => {
  const result = await price({ model: MARKET, product: CALL, paths: 1e6, seed: 1 }, INLINE);
  expect(() => expectNear(result, 1.01 * CALL_VALUE)).toThrow();
});

test.each([
  { normals: "box-muller" },
  { generator: "mt19937" },
  { generator: "minstd" },
  { generator: "xoshiro256++" },
  { steps: 7 },
])("%j gives another estimate of the same price", async (options) => {
  const job = { model: MARKET, product: CALL, paths: 200_000, seed: 1 };
  const result = await price({ ...job, ...options }, INLINE);
  expectNear(result, CALL_VALUE);
  expect(result.value).not.toBe((await price(job, INLINE)).value);
});

test("over 1,000 seeds the interval covers the exact price 93–97% of the time", async () => {
  let covered = 0;
  for (let seed = 0; seed < 1000; seed++) {
    const { interval } = await price({ model: MARKET, product: CALL, paths: 4096, seed }, INLINE);
    if (interval[0] <= CALL_VALUE && CALL_VALUE <= interval[1]) covered++;
  }
  expect(covered).toBeGreaterThanOrEqual(930);
  expect(covered).toBeLessThanOrEqual(970);
});
