import { describe, expect, test } from "vitest";
import { price } from "../../src/index.js";
import {
  ASIAN,
  ASIAN_VALUE,
  BARRIER,
  BARRIER_VALUE,
  CALL,
  CALL_VALUE,
  expectNear,
  INLINE,
  MARKET,
  warningCodes,
} from "../support/prices.js";

const run = (product, options) => price({ model: MARKET, product, seed: 1, ...options }, INLINE);

const METHODS = [
  { sampling: "pseudo", controlVariate: true },
  { sampling: "pseudo", driftShift: "auto" },
  { sampling: "antithetic" },
  { sampling: "stratified" },
  { sampling: "latin-hypercube" },
  { sampling: "moment-matched" },
  { sampling: "sobol" },
  { sampling: "halton" },
];

describe.each([
  [ASIAN, ASIAN_VALUE],
  [BARRIER, BARRIER_VALUE],
])("$type", (product, value) => {
  test.each(METHODS)("%j covers the truth 92 to 98 times in 100 over 1,000 seeds", async (method) => {
    let covered = 0;
    for (let seed = 0; seed < 1000; seed++) {
      const { interval } = await run(product, { ...method, paths: 4096, seed });
      if (interval[0] <= value && value <= interval[1]) covered++;
    }
    expect(covered).toBeGreaterThanOrEqual(920);
    expect(covered).toBeLessThanOrEqual(980);
  });
});

test.each([
  ...METHODS,
  { sampling: "sobol", construction: "spectral" },
  { sampling: "sobol", construction: "incremental" },
])("%j beats plain sampling on the Asian", async (method) => {
  const plain = await run(ASIAN, { paths: 2 ** 20 });
  const result = await run(ASIAN, { ...method, paths: 2 ** 20 });
  expectNear(result, ASIAN_VALUE, { slack: 0.00014, maxError: 0.8 * plain.stdError });
});

test("Sobol' with its control cuts the variance of a 64-fixing Asian 30,000-fold", async () => {
  const product = { ...ASIAN, fixings: 64 };
  const plain = await run(product, { paths: 2 ** 18 });
  let variance = 0;
  for (let seed = 0; seed < 8; seed++) {
    variance +=
      (await run(product, { paths: 2 ** 18, sampling: "sobol", controlVariate: true, seed })).stdError ** 2 / 8;
  }
  expect(plain.stdError ** 2 / variance).toBeGreaterThan(30_000);
});

test("dimensions beyond the table of directions are filled pseudo-randomly", async () => {
  expectNear(
    await run(CALL, { sampling: "sobol", steps: 1100, paths: 4096, construction: "incremental" }),
    CALL_VALUE,
    { maxError: 0.3 },
  );
});

test("the result says what was run", async () => {
  expect((await run(CALL, { sampling: "sobol", paths: 100_000 })).paths).toBe(25 * 4096);
  expect((await run(CALL, { sampling: "antithetic", paths: 1001 })).paths).toBe(1002);
});

test.each(["stratified", "sobol"])("%s replications of a digital that all agree get a warning", async (sampling) => {
  // This strike is the median, which lies on the edge of a stratum.
  const result = await run({ ...CALL, type: "digital", strike: 100 * Math.exp(0.03) }, { sampling, paths: 4096 });
  // The interval is what a jump of one discounted unit could hide.
  expect(result.interval[1] - result.value).toBeCloseTo((3.6 * Math.exp(-0.05)) / 4096, 12);
  expect(warningCodes(result)).toEqual(["replications-agree"]);
});

test("the user's own control", async () => {
  const control = { product: { ...ASIAN, average: "geometric" }, mean: 5.94020022 };
  const [own, natural] = await Promise.all([
    run(ASIAN, { controlVariate: [control, control] }),
    run(ASIAN, { controlVariate: true }),
  ]);
  expect(own.value).toBeCloseTo(natural.value, 7);
});

test("a drift shift finds a probability of 1e-9 to 1%", async () => {
  // The normal quantile of 1 − 1e-9 is 5.9978070150077.
  const product = { ...CALL, type: "digital", strike: 100 * Math.exp(0.03 + 0.2 * 5.9978070150077) };
  const result = await run(product, { driftShift: "auto", paths: 400_000 });
  expectNear(result, 1e-9 * Math.exp(-0.05));
  expect(result.warnings).toEqual([]);
});

describe("tolerance", () => {
  test.each(["pseudo", "antithetic", "stratified", "moment-matched", "sobol"])(
    "%s stops soon after it is met",
    async (sampling) => {
      const result = await run(ASIAN, { sampling, tolerance: 0.004, trace: true });
      expectNear(result, ASIAN_VALUE, { maxError: 0.004 });
      expect(result).toMatchObject({ converged: true, warnings: [] });
      expect(result.trace.at(-1)).toEqual({ samples: result.paths, value: result.value, stdError: result.stdError });
      expect(result.paths).toBeLessThan(6e6);
    },
  );

  test("says when the maximum came first", async () => {
    const result = await run(CALL, { tolerance: 1e-6, paths: 30_000 });
    expect(result).toMatchObject({ converged: false, paths: 30_000 });
    expect(warningCodes(result)).toEqual(["not-converged"]);
  });

  test("an all-zero sample is not convergence", async () => {
    expect(await run({ ...CALL, strike: 1000 }, { tolerance: 0.1, paths: 50_000 })).toMatchObject({
      converged: false,
      paths: 50_000,
    });
  });
});

test("a trace does not change the result, and its points are the shorter runs", async () => {
  const { trace, ...result } = await run(CALL, { paths: 50_000, trace: true });
  expect(result).toEqual(await run(CALL, { paths: 50_000 }));
  expect(trace[2].value).toBe((await run(CALL, { paths: trace[2].samples })).value);
});
