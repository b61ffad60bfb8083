import { describe, expect, test } from "vitest";
import {
  cauchy,
  dirichlet,
  estimate,
  exponential,
  gaussianCopula,
  multivariateNormal,
  normal,
  pinv,
  poisson,
  uniform,
} from "../../../src/index.js";
import { expectNear, INLINE, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const SAMPLINGS = ["pseudo", "antithetic", "stratified", "latin-hypercube", "moment-matched", "sobol", "halton"];
const run = (options) => estimate({ samples: 200_000, seed: 1, ...options }, INLINE);
const x = normal();

describe.each(SAMPLINGS)("%s", (sampling) => {
  test("the larger of two normals has mean 1 / √π", async () =>
    expectNear(await run({ inputs: { x, y: x }, value: "max(x, y)", sampling }), 1 / Math.sqrt(Math.PI)));

  test("the integral of y · sin(πx) over a box is 4 / π", async () =>
    expectNear(await run({ box: { x: [0, 1], y: [0, 2] }, value: "y * sin(pi*x)", sampling }), 4 / Math.PI));

  test("a Gaussian copula's uniforms have correlation (6 / π) · asin(ρ / 2)", async () => {
    const options = { inputs: { u: uniform(), v: uniform() }, copula: gaussianCopula({ correlation: 0.9 }), sampling };
    expectNear(await run({ ...options, value: "12 * (u - 0.5) * (v - 0.5)" }), 0.891456);
  });
});

test("several outputs, vector inputs and parameters", async () => {
  const inputs = {
    z: multivariateNormal({
      mean: [1, 2],
      covariance: [
        [1, 0.5],
        [0.5, 2],
      ],
    }),
    w: dirichlet({ alpha: [1, 2, 5] }),
  };
  const result = await run({ inputs, value: { product: "z1 * z2", share: "k * w3" }, parameters: { k: 8 } });
  expectNear(result.outputs.product, 2.5);
  expectNear(result.outputs.share, 5);
  expect(result.value).toBe(result.outputs.product.value);
});

test("functions give what expressions do, and stay on this thread", async () => {
  const job = { inputs: { x }, value: ({ x }) => x * x, samples: 3000, seed: 1 };
  expect(await estimate(job)).toEqual(await estimate({ ...job, value: "x * x" }));
  await expect(estimate(job, { workers: 2 })).rejects.toThrow(refusal("not-serializable", "value"));
  expectNear(
    await estimate({ inputs: { y: pinv({ pdf: (y) => Math.exp(-y), domain: [0, null] }) }, value: "y", seed: 1 }),
    1,
  );
});

test("everything at once has the same bits on workers", async () => {
  const job = {
    inputs: { x, y: exponential() },
    value: { a: "x + y", b: "x * y" },
    proposals: { x: normal({ sd: 1.5 }) },
    selfNormalized: true,
    controlVariate: true,
    quantiles: [0.1, 0.99],
    histogram: { bins: 5 },
    sampling: "sobol",
    tolerance: 1e-4,
    trace: true,
    seed: 5,
  };
  expect(await estimate(job, { workers: 2 })).toEqual(await estimate(job, INLINE));
});

test("the mean squared error of scrambled Sobol' on (x + y)² falls nearly as n^−3", async () => {
  async function meanSquaredError(samples) {
    let sum = 0;
    for (let seed = 0; seed < 40; seed++) {
      sum +=
        ((await run({ box: { x: [0, 1], y: [0, 1] }, value: "(x + y)^2", sampling: "sobol", samples, seed })).value -
          7 / 6) **
        2;
    }
    return sum / 40;
  }
  // The bound is n^−3 · log n (Owen 1997), whose slope here is −2.85.
  expect(Math.log2((await meanSquaredError(2 ** 18)) / (await meanSquaredError(2 ** 10))) / 8).toBeLessThan(-2.7);
});

test("matched moments hold for each replication as a whole", async () => {
  const { outputs } = await run({
    inputs: { x },
    value: { first: "x + 1", second: "x^2" },
    sampling: "moment-matched",
    samples: 2 ** 20,
  });
  for (const { value, stdError } of Object.values(outputs)) expect(Math.abs(value - 1) + stdError).toBeLessThan(1e-11);
});

test("control variates cut the error and keep the mean", async () => {
  const job = { inputs: { u: uniform() }, value: "exp(u)" };
  const plain = await run(job);
  // The correlation of u and e^u is 0.9918, which leaves 0.128 of the error.
  expectNear(await run({ ...job, controlVariate: true }), Math.E - 1, { maxError: 0.13 * plain.stdError });
  const controlVariate = [
    { value: "u", mean: 1 / 2 },
    { value: "u^2", mean: 1 / 3 },
  ];
  expectNear(await run({ ...job, controlVariate }), Math.E - 1, { maxError: 0.012 * plain.stdError });
});

describe("importance sampling", () => {
  test("finds a probability of 1e-9 to 1%", async () => {
    const result = await run({ inputs: { x }, value: "x > 5.9978070150077", proposals: { x: normal({ mean: 6 }) } });
    expectNear(result, 1e-9);
    expect(result.warnings).toEqual([]);
  });

  test("Jäckel's (2002) call with a Cauchy sampler has the price and the deviation that quadrature gives", async () => {
    const value = "exp(-0.12*T) * max(123 * exp((0.08 - 0.67^2/2)*T + 0.67*sqrt(T)*x) - 134, 0)";
    const result = await run({ inputs: { x }, value, parameters: { T: 3.33 }, proposals: { x: cauchy() } });
    expectNear(result, 54.667092);
    expect(result.stdError * Math.sqrt(result.samples)).toBeCloseTo(115.259, -0.5);
  });

  test("a shift of m leaves exp(−m²) of the samples", async () => {
    const result = await run({ inputs: { x }, value: "x", proposals: { x: normal({ mean: 0.5 }) } });
    expect(result.effectiveSampleSize / result.samples).toBeCloseTo(Math.exp(-0.25), 2);
  });

  test("self-normalising removes the noise of a large constant", async () => {
    const job = { inputs: { x }, value: "1000 + x^2", proposals: { x: normal({ sd: 1.5 }) } };
    expect((await run(job)).stdError).toBeGreaterThan(0.5);
    expectNear(await run({ ...job, selfNormalized: true }), 1001, { maxError: 0.005 });
  });
});

describe("quantiles and histograms", () => {
  // For a standard normal the tail beyond the quantile z has mean φ(z) / chance.
  const [Z99, SHORTFALL99] = [2.3263478740408408, 2.665214220345808];

  test.each(["pseudo", "antithetic", "sobol"])("%s intervals cover 92 to 98 times in 100", async (sampling) => {
    const covered = [0, 0, 0];
    const job = {
      inputs: { x, y: x },
      value: "0.6*x + 0.8*y",
      quantiles: [0.99],
      histogram: { bins: 1, range: [0, 1] },
    };
    for (let seed = 0; seed < 1000; seed++) {
      const { quantiles, histogram } = await run({ ...job, sampling, samples: 8192, seed });
      const covers = ({ interval }, truth) => interval[0] <= truth && truth <= interval[1];
      covered[0] += covers(quantiles[0], Z99);
      covered[1] += covers(quantiles[0].expectedShortfall, SHORTFALL99);
      covered[2] += Math.abs(histogram.probabilities[0] - 0.3413447460685429) < 2.1 * histogram.stdErrors[0];
    }
    for (const count of covered) expect(Math.abs(count - 950)).toBeLessThanOrEqual(30);
  });

  test("a low level has the lower tail's shortfall", async () => {
    const [low] = (await run({ inputs: { x }, value: "1e6 + x", quantiles: [0.01], samples: 2e6 })).quantiles;
    expectNear(low, 1e6 - Z99, { maxError: 0.004 });
    expectNear(low.expectedShortfall, 1e6 - SHORTFALL99, { maxError: 0.005 });
  });

  test("a discrete output's quantile is one of its values", async () => {
    const { quantiles } = await run({ inputs: { n: poisson({ mean: 3 }) }, value: "n", quantiles: [0.1, 0.9] });
    expect(quantiles.map(({ value }) => value)).toEqual([1, 5]);
    expect(warningCodes(quantiles[0])).toEqual(["replications-agree"]);
  });

  test("a proposal reaches a far quantile", async () => {
    const { quantiles } = await run({
      inputs: { x },
      value: "x",
      proposals: { x: normal({ mean: 6 }) },
      quantiles: [1 - 1e-9],
    });
    expectNear(quantiles[0], 5.9978070150077, { maxError: 0.002 });
    expect(quantiles[0].warnings).toEqual([]);
  });

  test.each([1, 3, 4])("under a proposal %d deviations away, a miss is rare or has a warning", async (mean) => {
    const job = { inputs: { x }, value: "x", proposals: { x: normal({ mean }) }, samples: 3e4 };
    const [silentMisses, warned] = [
      [0, 0],
      [0, 0],
    ];
    for (let seed = 0; seed < 200; seed++) {
      const {
        quantiles: [low],
        histogram,
      } = await run({ ...job, quantiles: [0.3], histogram: { bins: 2, range: [-1, 3] }, seed });
      const found = [
        [low.value + 0.5244005127080407, low.stdError, low.warnings],
        [histogram.probabilities[0] - 0.6826894921370859, histogram.stdErrors[0], histogram.warnings],
      ];
      found.forEach(([error, stdError, warnings], i) => {
        if (warnings.length > 0) warned[i]++;
        else silentMisses[i] += Math.abs(error) > 2 * stdError;
      });
    }
    // One in twenty, with three binomial deviations to spare.
    expect(Math.max(...silentMisses)).toBeLessThan(20);
    if (mean === 1) expect(warned).toEqual([0, 0]);
  });

  test("a histogram accounts for every sample", async () => {
    const { histogram } = await run({ inputs: { x }, value: "x", histogram: { bins: 30 } });
    expect(histogram.probabilities.reduce((sum, p) => sum + p, histogram.below + histogram.above)).toBeCloseTo(1, 12);
    expect(histogram.below + histogram.above).toBeLessThan(1e-3);
  });
});

test.each([
  [{ value: "x" }, "invalid-argument", "inputs"],
  [{ inputs: { x }, value: "y" }, "invalid-expression", '"y"'],
  [{ inputs: { x }, value: "log(x)" }, "not-finite", "value"],
  [{ inputs: { x }, value: "x", proposals: { x: exponential() } }, "invalid-argument", "must reach every value"],
  [{ inputs: { x: poisson({ mean: 3 }) }, value: "x", proposals: { x } }, "invalid-argument", "discrete"],
  [{ inputs: { w: dirichlet({ alpha: [1, 2] }) }, value: "w1", sampling: "sobol" }, "unsupported", "inversion"],
  [{ inputs: { x }, value: "x", quantiles: [1 - 1e-7] }, "invalid-argument", "quantiles[0]"],
  [{ box: { x: [0, Infinity] }, value: "x" }, "invalid-argument", "finite"],
])("refuses %j", (options, code, message) => expect(run(options)).rejects.toThrow(refusal(code, message)));

test("a function may return a boolean", async () => {
  expectNear(await run({ inputs: { x }, value: ({ x }) => x > 0, samples: 20_000 }), 0.5);
});

test("weights that have collapsed give a warning, unless the output is zero where they are large", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const job = { inputs: { x }, proposals: { x: normal({ mean: 4.5 }) }, sampling: "sobol", samples: 1e5, seed };
    const { outputs } = await run({ ...job, value: { mean: "x", tail: "x > 4.5" } });
    expect([warningCodes(outputs.mean), warningCodes(outputs.tail)]).toEqual([["dominant-sample"], []]);
  }
});

test.each(["pseudo", "antithetic", "sobol"])("scenarios share their random numbers under %s", async (sampling) => {
  const job = {
    inputs: { x },
    value: { call: "max(x - k, 0)", own: ({ x }, { k }) => k + x },
    sampling,
    samples: 50_000,
    controlVariate: true,
  };
  const { outputs, scenarios } = await run({ ...job, parameters: { k: 0 }, scenarios: [{}, { k: 0.01 }] });
  expect(outputs).toEqual((await run({ ...job, parameters: { k: 0 } })).outputs);
  const { changes, outputs: moved } = scenarios[1];
  expect(changes.call.value).toBeCloseTo(moved.call.value - outputs.call.value, 12);
  // E[max(x − k, 0)] falls by k / 2 − φ(0) · k² / 2.
  expectNear(changes.call, -0.00498005305, { maxError: 2e-5, slack: 1e-9 });
  expect(changes.own.value).toBeCloseTo(0.01, 12);
  await expect(run({ ...job, parameters: { k: 0 }, scenarios: [{}, { K: 1 }] })).rejects.toThrow(
    refusal("invalid-argument", '"K"'),
  );
});

test("kept values and weights give the estimate back", async () => {
  const { value, values, weights, samples } = await run({
    inputs: { x },
    value: "x^2",
    proposals: { x: normal({ sd: 2 }) },
    tolerance: 0.005,
    keepValues: true,
  });
  expect([values.length, weights.length]).toEqual([samples, samples]);
  expect(values.reduce((sum, y, i) => sum + y * weights[i], 0) / samples).toBeCloseTo(value, 12);
});
