import { expect, test } from "vitest";
import { gamma } from "../../../src/index.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { simulated } from "./support.js";

/** Without its Brownian motion, variance gamma shows its clock. */
async function clock(shape, sampling) {
  const model = { type: "variance-gamma", spot: 1, rate: 0, volatility: 0, nu: 1, theta: -1 };
  const { at } = await simulated(model, [shape], { sampling, paths: 1 << 17 });
  return at(0).map((spot) => shape * Math.LN2 - Math.log(spot));
}

const scoreAgainst = (values, shape) => {
  const law = gamma({ shape, scale: 1 });
  return uniformScore(values.map((x) => law.cdf(x)));
};

test.each([
  [0.2, "pseudo"],
  [1, "antithetic"],
  [30, "sobol"],
])("gammas of shape %d from %s draws have their law", async (shape, sampling) => {
  const values = await clock(shape, sampling);
  expect(scoreAgainst(values, shape)).toBeLessThan(Z_LIMIT);
  expect(scoreAgainst(values, 1.04 * shape)).toBeGreaterThan(Z_LIMIT);
});

test("a small change of shape moves nearly every draw only a little", async () => {
  const [before, after] = [await clock(0.5, "pseudo"), await clock(0.501, "pseudo")];
  expect(before.filter((x, path) => Math.abs(x - after[path]) > 0.02).length).toBeLessThan(30);
});
