import { expect, test } from "vitest";
import { createRng, discrete, distribution, mixture, normal, pinv, ratioOfUniforms } from "../../../src/index.js";
import { uniformScore, Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { expectRepeatable } from "../../support/sampler-contract.js";

const logistic = (x) => 1 / (1 + Math.exp(-x));
const logisticAt = (m) => ({ pdf: "1/cosh((x-m)/2)^2", parameters: { m } });
const cdf = (x) => (3 * logistic(x + 4) + logistic(x - 1)) / 4;

test.each([
  ["inversion", pinv],
  ["own", ratioOfUniforms],
])("a mixture by %s has the weighted law, and never draws a weight of zero", (method, make) => {
  const components = [pinv(logisticAt(-4)), pinv(logisticAt(1000)), make(logisticAt(1))];
  const sampler = mixture({ components, weights: [3, 0, 1] });
  expect(sampler.toJSON().method).toBe(method);
  const values = sampler.sample(createRng({ seed: 1 }), 100_000);
  expect(uniformScore(values.map(cdf))).toBeLessThan(Z_LIMIT);
  expect(values.some((x) => x > 500)).toBe(false);
  expectRepeatable(sampler);
});

test("mixtures nest, with atoms and with a spare normal", () => {
  const inner = mixture({ components: [normal({ method: "box-muller" }), discrete({ weights: [1] })], method: "own" });
  const sampler = mixture({ components: [inner, normal({ mean: 3 })] });
  const zeros = sampler.sample(createRng({ seed: 1 }), 10_000).filter((x) => x === 0).length;
  expect(Math.abs(zeros - 2500) / Math.sqrt(2500 * 0.75)).toBeLessThan(Z_LIMIT);
  expectRepeatable(sampler);
});

test("refuses what is not a mixture", () => {
  const components = [ratioOfUniforms(logisticAt(0))];
  expect(() => mixture({ components, weights: [1, 2] })).toThrow(refusal("invalid-argument", "weights.length"));
  expect(() => mixture({ components, method: "inversion" })).toThrow(refusal("invalid-argument", "components[0]"));
  expect(() => mixture({ components: [1] })).toThrow(refusal("invalid-argument", "a sampler"));
  const loop = { type: "mixture", components: [] };
  loop.components.push(loop);
  expect(() => distribution(loop)).toThrow(refusal("limit-exceeded", "nested"));
});
