// A small move of an input must leave the random numbers where they are.
import { expect, test } from "vitest";
import { MODELS, parseModel } from "../../../src/finance/models/models.js";
import { price } from "../../../src/index.js";
import { CALL, INLINE, MARKET } from "../../support/prices.js";

const HESTON = {
  type: "heston",
  spot: 100,
  rate: 0.05,
  dividend: 0.01,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.04,
  xi: 0.5,
  rho: -0.7,
};

test("two Heston prices either side of xi 0.5 give its slope", async () => {
  const at = async (xi) =>
    (await price({ model: { ...HESTON, xi }, product: { ...CALL, maturity: 3 }, seed: 1 }, INLINE)).value;
  // QuantLib 1.29's analytic engine gives −2.08. Reshuffled draws would add noise of ±100.
  expect(Math.abs(((await at(0.501)) - (await at(0.5))) / 0.001 + 2.08)).toBeLessThan(0.5);
});

const ROUND = [0.1, 0.2, 0.25, 0.5, 1, 2, 4];

test.each([
  ["heston", "xi"],
  ["heston", "kappa"],
  ["bates", "jumpIntensity"],
  ["merton", "jumpIntensity"],
  ["variance-gamma", "nu"],
  ["cir", "kappa"],
  ["cir", "volatility"],
  ["ornstein-uhlenbeck", "kappa"],
  ["local-volatility", "spot"],
  ["sde", "initial"],
  ["cev", "volatility"],
  ["hull-white", "kappa"],
])("the default steps of %s do not jump at a round %s or maturity", (type, input) => {
  function stepsAt(value, maturity, continuous) {
    const { model } = parseModel({ type, ...MODELS[type].example, [input]: value });
    return model.scheme({ dates: [maturity], steps: undefined, continuous }).layout.times.length;
  }
  for (const value of ROUND) {
    for (const maturity of [0.5, 1, 2, 3, 4, 5, 10]) {
      for (const continuous of [false, true]) {
        const counts = [0.998, 1, 1.002].map((nudge) => stepsAt(nudge * value, nudge * maturity, continuous));
        expect(new Set(counts).size, `${value} for ${maturity} years`).toBe(1);
      }
    }
  }
});

test.each([
  [HESTON, { ...CALL, maturity: 3 }, 24],
  [MARKET, { ...CALL, type: "asian", fixings: 12 }, 12],
  [HESTON, { ...CALL, type: "asian", fixings: [0.01, 0.37, 0.4, 1] }, 16],
  [{ ...HESTON, xi: 2 }, { ...CALL, type: "american", right: "put", exercises: 7 }, 32],
])("a result's steps give the same grid again: %#", async (model, product, steps) => {
  const job = { model, product, paths: 1000, seed: 1 };
  const result = await price(job, INLINE);
  expect(result.steps).toBe(steps);
  expect(await price({ ...job, steps }, INLINE)).toEqual(result);
});
