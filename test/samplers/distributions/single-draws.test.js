import { expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { distribution } from "../../../src/samplers/distribution.js";
import * as named from "../../../src/samplers/distributions/index.js";
import { refusal } from "../../support/refusal.js";

const SIZE = 3000;
const CASES = [
  ["normal", {}],
  ["normal", { mean: -3, sd: 0.2 }],
  ["logNormal", {}],
  ["logNormal", { meanLog: 150, sdLog: 25 }],
  ["uniform", {}],
  ["uniform", { min: -1e100, max: 0.3 }],
  ["exponential", {}],
  ["exponential", { rate: 0.3 }],
  ...[0, 0.3, 1].map((p) => ["bernoulli", { p }]),
  ...[1e-60, 0.003, 0.3, 1, 2.5, 1e15].map((shape) => ["gamma", { shape, scale: 0.7 }]),
  ["gamma", { shape: 4 }],
  ...[1e-3, 0.5, 1, 7].flatMap((alpha) => [0.2, 3].map((beta) => ["beta", { alpha, beta }])),
  ["beta", { alpha: 2, beta: 0.01, min: -0.3, max: 0.1 }],
  ...[0, 0.1, 12, 30, 5000].map((mean) => ["poisson", { mean }]),
  ...[0, 1, 50, 20_000].flatMap((n) => [0, 0.04, 0.5, 0.9, 1].map((p) => ["binomial", { n, p }])),
];

test.each(["xoshiro256++x4", "mrg32k3a"])("draw gives the values of the built distribution, on %s", (generator) => {
  for (const [type, parameters] of CASES) {
    const [single, bulk] = [1, 1].map((seed) => createRng({ seed, generator }));
    const drawn = Float64Array.from({ length: SIZE }, () => named[type].draw(single, ...Object.values(parameters)));
    const expected = named[type](parameters).sample(bulk, SIZE);
    expect(drawn.filter((x, i) => !Object.is(x, expected[i])).length, JSON.stringify([type, parameters])).toBe(0);
    expect(single.next()).toBe(bulk.next());
  }
});

test.each([
  { type: "poisson", mean: 3 },
  { type: "poisson", mean: 9000 },
  { type: "binomial", n: 1000, p: 0.7 },
  { type: "bernoulli", p: 0.5 },
  { type: "negativeBinomial", successes: 0.2, p: 0.1 },
  { type: "negativeBinomial", successes: 60, p: 0.5 },
  { type: "hypergeometric", population: 50, successes: 40, draws: 30 },
  { type: "betaBinomial", n: 20, alpha: 0.5, beta: 0.5 },
  { type: "logarithmic", p: 0.7 },
])("a new %j draws once as its table would, also at the steps of its CDF", (spec) => {
  const built = distribution(spec);
  const steps = [0.1, 0.5, 0.9].map((u) => built.cdf(built.quantile(u))).filter((u) => u < 1);
  const uniforms = [
    ...createRng({ seed: 1 }).fill(new Float64Array(300)),
    ...steps.flatMap((u) => [-2, -1, 0, 1, 2].map((ulps) => u + ulps * 2 ** -53)),
    2 ** -53,
    1 - 2 ** -53,
  ];
  const source = (list) => createRng({ source: () => list.shift() });
  const singly = uniforms.map((u) => distribution(spec).sample(source([u])));
  expect(singly).toEqual([...built.sample(source([...uniforms]), uniforms.length)]);
});

test("draw refuses what the distribution refuses, before it draws", () => {
  const rng = createRng({ seed: 1 });
  for (const [field, ...parameters] of [
    ["normal.sd", 0, 0],
    ["normal.mean", [1], 1],
    ["logNormal.meanLog", NaN],
    ["uniform.max", 2, 2],
    ["exponential.rate", "2"],
    ["bernoulli.p", 1.5],
    ["gamma.shape"],
    ["beta.beta", 1, -1],
    ["poisson.mean", null],
    ["binomial.n", 2.5, 0.5],
  ]) {
    const { draw } = named[field.split(".")[0]];
    expect(() => draw(rng, ...parameters)).toThrow(refusal("invalid-argument", field));
  }
  expect(rng.next()).toBe(createRng({ seed: 1 }).next());
  expect(() => named.uniform.draw(0.5)).toThrow(refusal("invalid-argument", "rng must be a generator"));
});
