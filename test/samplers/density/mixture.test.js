import { expect, test } from "vitest";
import {
  createRng,
  discrete,
  distribution,
  gamma,
  gaussianCopula,
  joint,
  mixture,
  normal,
  pinv,
  ratioOfUniforms,
  stable,
  uniform,
} from "../../../src/index.js";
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

test("its cdf and quantiles are those of SciPy's components, solved by brentq", () => {
  const sampler = mixture({ components: [normal(), gamma({ shape: 2, scale: 5 })], weights: [7, 3] });
  for (const [u, x] of [
    [1e-9, -5.93960233209208],
    [0.3, -0.18001236979270488],
    [0.8, 5.944170873832049],
    [0.995, 30.234688592568535],
  ]) {
    expect(sampler.cdf(x) / u).toBeCloseTo(1, 12);
    expect(sampler.quantile(u)).toBeCloseTo(x, 11);
  }
  expect([0, 1].map((u) => sampler.quantile(u))).toEqual([-Infinity, Infinity]);
  expect([-Infinity, Infinity].map((x) => sampler.cdf(x))).toEqual([0, 1]);
  expect(() => sampler.quantile(2)).toThrow(refusal("invalid-argument", "u must be"));
});

test("quantiles land on atoms, cross gaps, and ignore a component of no weight", () => {
  const atoms = mixture({ components: [discrete({ weights: [1, 1], values: [0, 5] }), normal()], weights: [1, 0] });
  const sampler = mixture({ components: [atoms, uniform({ min: 10, max: 12 })] });
  const levels = [0, 0.25, 0.26, 0.5, 0.75, 1];
  expect(levels.map((u) => Number(sampler.quantile(u).toPrecision(14)))).toEqual([0, 0, 5, 5, 11, 12]);
});

test("a mixture can be a marginal, unless a component has no cdf", () => {
  const sampler = mixture({ components: [pinv(logisticAt(-4)), pinv(logisticAt(1))], weights: [3, 1] });
  const copula = gaussianCopula({ correlation: 0.5 });
  const [uniforms, values] = [copula, joint({ copula, marginals: [sampler, sampler] })].map((each) =>
    distribution(each.toJSON()).sample(createRng({ seed: 1 }), 20),
  );
  values.forEach((x, i) => expect(cdf(x)).toBeCloseTo(uniforms[i], 8));
  const lacking = mixture({ components: [normal(), stable({ alpha: 1.5 })] });
  expect(() => lacking.cdf(0)).toThrow(refusal("unsupported", "components[1]"));
  expect(() => joint({ copula, marginals: [sampler, lacking] })).toThrow(refusal("unsupported", "components[1]"));
});
