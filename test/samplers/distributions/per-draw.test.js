import { expect, test } from "vitest";
import { fillInBlocks } from "../../../src/kernel/blocks.js";
import { createRng } from "../../../src/random/index.js";
import { streamOf } from "../../../src/random/rng.js";
import { distribution } from "../../../src/samplers/distribution.js";
import { beta, gamma, hypergeometric, normal, poisson } from "../../../src/samplers/distributions/index.js";
import { Z_LIMIT } from "../../support/fit.js";
import { refusal } from "../../support/refusal.js";
import { scoreAgainst } from "./support.js";

const SIZE = 1e6;

// Arrays take the methods with no table, so each pair also lies on both sides of a switch between those.
test.each([
  ["normal", { mean: -5, sd: 0.1 }, { mean: 3, sd: 2 }],
  ["gamma", { shape: 0.9, scale: 3 }, { shape: 1.1, scale: 0.5 }],
  ["beta", { alpha: 0.9, beta: 3 }, { alpha: 2, beta: 1 }],
  ["poisson", { mean: 9.99 }, { mean: 10 }],
  ["binomial", { n: 19, p: 0.5 }, { n: 20, p: 0.5 }],
  ["binomial", { n: 1e9, p: 1 - 9e-9 }, { n: 1000, p: 0.7 }],
])("%s takes %j and %j in turn", (type, ...pair) => {
  const arrays = Object.keys(pair[0]).map((name) => [
    name,
    new Float64Array(2 * SIZE).map((_, i) => pair[i & 1][name]),
  ]);
  const values = distribution({ type, ...Object.fromEntries(arrays) }).sample(createRng({ seed: 1 }), 2 * SIZE);
  pair.forEach((parameters, parity) => {
    const own = new Float64Array(SIZE).map((_, i) => values[2 * i + parity]);
    expect(scoreAgainst(distribution({ type, ...parameters }), own)).toBeLessThan(Z_LIMIT);
  });
});

test.each([
  [100, 70, 67],
  [100, 32, 32],
  [100, 65, 30],
])("the hypergeometric kernel fits (%d, %d, %d)", (population, successes, draws) => {
  const [rng, values] = [createRng({ seed: 1 }), new Float64Array(2e5)];
  fillInBlocks(values, ({ wasm }, out, count) =>
    wasm.fillHypergeometric(streamOf(rng), out, count, population, successes, draws),
  );
  expect(scoreAgainst(hypergeometric({ population, successes, draws }), values)).toBeLessThan(Z_LIMIT);
});

test("an array mixes with a number, is copied, and survives JSON", () => {
  const shape = [1, 2, 3];
  const sampler = gamma({ shape, scale: 2 });
  shape[0] = -1;
  expect(sampler.toJSON()).toEqual({ type: "gamma", shape: [1, 2, 3], scale: 2 });
  const rng = createRng({ seed: 1 });
  const singly = [1, 2, 3].map((each) => gamma({ shape: each, scale: 2 }).sample(rng));
  expect([...distribution(JSON.parse(JSON.stringify(sampler))).sample(createRng({ seed: 1 }), 3)]).toEqual(singly);
});

test("a beta's bounds hold for every draw", () => {
  const fixed = beta({ alpha: 2, beta: 3, min: 5, max: 9 }).sample(createRng({ seed: 1 }), 2);
  expect(beta({ alpha: [2, 2], beta: 3, min: 5, max: 9 }).sample(createRng({ seed: 1 }), 2)).toEqual(fixed);
  expect(() => beta({ alpha: [2], beta: 3, min: 5 })).toThrow(refusal("invalid-argument", "beta.max"));
});

test("bad arrays are refused", () => {
  expect(() => poisson({ mean: [1, -2] })).toThrow(refusal("invalid-argument", "poisson.mean[1] must be"));
  expect(() => poisson({ mean: [] })).toThrow(refusal("invalid-argument", "at least one"));
  expect(() => beta({ alpha: [1, 2], beta: [1] })).toThrow(refusal("invalid-argument", "beta.beta.length must be 2"));
  expect(() => gamma({ shape: [1], method: "inversion" })).toThrow(refusal("invalid-argument", "gamma.method"));
  expect(() => normal({ mean: [1, 2] }).sample(createRng(), 3)).toThrow(refusal("invalid-argument", "size must be 2"));
});
