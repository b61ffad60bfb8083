import { describe, test } from "vitest";
import { price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { expectNear, INLINE, MARKET } from "../../support/prices.js";
import { americanByGrid, swaptionByGrid } from "./finite-differences.js";

const PUT = { type: "american", right: "put", strike: 100, maturity: 1 };
// A tenth of the default paths. The default itself is in `test/long/early-exercise.long.js`.
const run = (model, product, options) => price({ model, product, paths: 10_000, seed: 1, ...options }, INLINE);

/** The bias that is allowed, and the largest standard error, as shares of the value. */
const ALLOWED = {
  delta: [0.005, 0.02],
  gamma: [0.05, 0.08],
  vega: [0.03, 0.05],
  rho: [0.03, 0.05],
  theta: [0.03, 0.05],
};

function expectGreeks(greeks, expected) {
  for (const [name, value] of Object.entries(expected)) {
    const [slack, maxError] = ALLOWED[name].map((share) => share * Math.abs(value));
    expectNear(greeks[name], value, { slack, maxError });
  }
}

const slope = (f, step) => (f(step) - f(-step)) / (2 * step);

describe.each(fixture("early-exercise").filter(({ greeks }) => greeks))("a $product.right at $model.spot", (row) => {
  test("has QuantLib's Greeks", async () => {
    // So near the boundary, gamma's step is short and its noise large.
    const paths = row.model.spot === 82 ? 60_000 : 10_000;
    expectGreeks((await run(row.model, row.product, { greeks: Object.keys(row.greeks), paths })).greeks, row.greeks);
  });

  test("has them as sensitivities too", async () => {
    const { sensitivities } = await run(row.model, row.product, { sensitivities: true, paths: 40_000 });
    const [delta, vega, rho] = ["spot", "volatility", "rate"].map((name) => sensitivities[`model.${name}`]);
    expectGreeks({ delta, vega, rho }, { delta: row.greeks.delta, vega: row.greeks.vega, rho: row.greeks.rho });
  });
});

test.each([
  ["a step from the boundary", { spot: 81.2 }, {}],
  ["under heavy tails", { rate: 0.03, volatility: 0.8 }, { right: "call", maturity: 10 }],
  ["at a volatility of 100%", { volatility: 1 }, { maturity: 10 }],
  ["where a high rate keeps the boundary near", { rate: 0.1, volatility: 0.1 }, { maturity: 10 }],
])("delta and gamma agree with the grid %s", async (_, market, terms) => {
  const [model, product] = [
    { ...MARKET, ...market },
    { ...PUT, ...terms },
  ];
  const { delta, gamma } = americanByGrid(model, product);
  expectGreeks((await run(model, product, { greeks: ["delta", "gamma"], paths: 100_000 })).greeks, { delta, gamma });
});

test("an American's theta is not lost in its short first step", async () => {
  const theta = slope((by) => americanByGrid(MARKET, { ...PUT, maturity: 1 - by }, { width: 1.3 }).value, 0.002);
  expectGreeks((await run(MARKET, PUT, { greeks: ["theta"] })).greeks, { theta });
});

test("a Bermudan swaption's Greeks and sensitivities agree with the grid", async () => {
  const model = { type: "vasicek", rate: 0.04, kappa: 0.1, theta: 0.05, volatility: 0.015 };
  const swaption = { type: "bermudan-swaption", right: "call", strike: 0.045, firstExercise: 2, end: 8 };
  const slopeBy = (name) => slope((by) => swaptionByGrid({ ...model, [name]: model[name] + by }, swaption), 5e-4);
  const expected = { rho: slopeBy("rate"), vega: slopeBy("volatility") };
  const { greeks, sensitivities } = await run(model, swaption, {
    greeks: ["rho", "vega"],
    sensitivities: true,
    paths: 40_000,
  });
  expectGreeks(greeks, expected);
  expectGreeks({ rho: sensitivities["model.rate"], vega: sensitivities["model.volatility"] }, expected);
});
