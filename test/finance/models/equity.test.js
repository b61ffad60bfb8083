import { describe, expect, test } from "vitest";
import { MODELS } from "../../../src/finance/models/models.js";
import { closedForm } from "../../../src/index.js";
import { normalCdf, normalPdf } from "../../../src/numerics/normal.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";
import { expectExact, meanOf, priced, simulated, SPOT } from "./support.js";

const SOBOL = { sampling: "sobol", paths: 1 << 15 };
const PUT = { ...CALL, right: "put" };
const KNOCK_OUT = { ...CALL, type: "barrier", knock: "down-and-out", barrier: 90, monitoring: "continuous" };
const example = (type, changes) => ({ type, ...MODELS[type].example, ...SPOT, ...changes });
const black = (changes, product = CALL) => closedForm({ model: example("black-scholes", changes), product });
const FORWARD_VALUE = 100 * (Math.exp(-0.02) - Math.exp(-0.05));

describe("black-scholes", () => {
  const rate = { times: [0.25, 0.5], values: [0.01, 0.07] };
  const volatility = { times: [0.5, 3], values: [0.1, 0.3] };

  test("term structures price as their averages do", async () => {
    const flat = black({ rate: 0.055, volatility: Math.sqrt(0.05) });
    expect(black({ rate, volatility })).toBeCloseTo(flat, 12);
    expectNear(await priced(example("black-scholes", { rate, volatility }), CALL, SOBOL), flat);
  });

  test("a continuous barrier is exact across the curves' knots", async () => {
    const model = example("black-scholes", { rate: { times: [0.5, 1], values: [0.3, -0.2] }, volatility });
    const [coarse, fine] = [
      await priced(model, KNOCK_OUT, SOBOL),
      await priced(model, KNOCK_OUT, { ...SOBOL, steps: 32 }),
    ];
    expectNear(coarse, fine.value, { slack: 4 * fine.stdError });
    expect(coarse.warnings).toEqual([]);
  });

  test("assets have the covariance of their curves and their correlation", async () => {
    const model = example("black-scholes", { spot: [1, 1], volatility: [volatility, 0.2], correlation: -0.6 });
    const { at } = await simulated(model, [1], SOBOL);
    const [first, second] = [0, 1].map((asset) => at(0, asset).map(Math.log));
    const covariance =
      meanOf(first.map((x, path) => x * second[path])).value - meanOf(first).value * meanOf(second).value;
    expect(covariance).toBeCloseTo(-0.6 * 0.2 * 0.2, 4);
  });

  test("120 assets with a correlation of 1 move as one", async () => {
    const { values } = await simulated(example("black-scholes", { spot: Array(120).fill(5), correlation: 1 }), [1], {
      paths: 1,
    });
    for (const value of values.subarray(0, 120)) expect(value).toBeCloseTo(values[0], 10);
  });
});

describe("heston", () => {
  const variance = { v0: 0.09, kappa: 2, theta: 0.04 };
  const meanVolatility = Math.sqrt(0.04 + (0.05 * (1 - Math.exp(-2))) / 2);

  test.each([0, 1e-300, 1e-18, 1e-6])("xi = %d is Black-Scholes with the mean variance", async (xi) => {
    const result = await priced(example("heston", { ...variance, xi }), CALL, SOBOL);
    expectNear(result, black({ volatility: meanVolatility }), { maxError: 0.01 });
    expect(warningCodes(result).includes("time-step-bias")).toBe(xi > 1e-20);
  });

  test("kappa = 0 and xi = 0 is Black-Scholes", async () => {
    expectNear(
      await priced(example("heston", { ...variance, kappa: 0, xi: 0 }), CALL, SOBOL),
      black({ volatility: 0.3 }),
    );
  });

  test.each([{ kappa: 0 }, { rho: 1 }, { rho: -1 }, { v0: 0 }, { theta: 0 }, { xi: 1.5, rho: -0.9 }, { kappa: 100 }])(
    "with %j, two steps keep the spot a martingale and the variance's mean",
    async (changes) => {
      const model = example("heston", changes);
      const { at } = await simulated(model, [1], { steps: 2, paths: 1 << 17 });
      expectNear(meanOf(at(0)), 100 * Math.exp(0.03), { maxError: 0.12 });
      const mean = model.theta + (model.v0 - model.theta) * Math.exp(-model.kappa);
      expectNear(meanOf(at(0, 1)), mean, { maxError: 0.02 * mean });
      expect(at(0, 1).every((v) => v >= 0)).toBe(true);
    },
  );

  test("a variance that stays at zero gives the exact forward", async () => {
    expectExact(await priced(example("heston", { v0: 0, theta: 0 }), CALL), FORWARD_VALUE);
  });
});

describe("jumps", () => {
  test.each([0.5, 30, 1000])("%d jumps a year are Poisson in number", async (jumpIntensity) => {
    const model = example("merton", { dividend: 0.05, volatility: 0, jumpIntensity, jumpMean: 1e-3, jumpSd: 0 });
    const { at } = await simulated(model, [2], { sampling: "stratified" });
    const mean = 2 * jumpIntensity;
    const counts = at(0).map((spot) => (Math.log(spot / 100) + mean * Math.expm1(1e-3)) / 1e-3);
    expect(counts.every((count) => Math.abs(count - Math.round(count)) < 1e-6)).toBe(true);
    expectNear(meanOf(counts), mean);
    expectNear(meanOf(counts.map((count) => (count - mean) ** 2)), mean, { maxError: 0.02 * mean });
  });
});

test.each([
  ["merton", { jumpIntensity: 0, volatility: 0.2 }],
  ["bates", { jumpMean: 0, jumpSd: 0, xi: 0 }],
  ["variance-gamma", { nu: 0, volatility: 0.2 }],
  ["variance-gamma", { nu: 1e-13, volatility: 0.2 }],
  ["cev", { beta: 1, volatility: 0.2 }],
  ["cev", { beta: 1 - 2e-8, volatility: 0.2 }],
  ["displaced-diffusion", { displacement: 0, volatility: 0.2 }],
  ["local-volatility", { volatility: "0.2" }],
  ["local-volatility", { volatility: "sqrt(0.08 * t)" }],
  ["local-volatility", { volatility: { times: [1], spots: [5, 6], values: [[0.4, 0.2]] } }],
])("%s with %j is Black-Scholes", async (type, changes) => {
  const model = example(type, changes);
  expectNear(await priced(model, CALL, { ...SOBOL, paths: 1 << 13 }), black({ volatility: 0.2 }), { maxError: 0.03 });
});

test.each([
  ["black-scholes", { volatility: { times: [1], values: [0] } }],
  ["merton", { volatility: 0, jumpIntensity: 0 }],
  ["variance-gamma", { volatility: 0, theta: 0 }],
  ["cev", { volatility: 0 }],
  ["displaced-diffusion", { volatility: 0 }],
  ["local-volatility", { volatility: "a * S", parameters: { a: 0 } }],
])("%s with %j has an exact price", async (type, changes) => {
  expectExact(await priced(example(type, changes), CALL), FORWARD_VALUE);
});

test("a displaced diffusion is Black-Scholes on a shifted spot and strike", async () => {
  const shifted = black({ spot: 200, volatility: 0.1 }, { ...CALL, strike: 100 + 100 * Math.exp(0.03) });
  expectNear(await priced(example("displaced-diffusion"), CALL, SOBOL), shifted);
});

describe("normal moves, whose barrier option is known by reflection", () => {
  const bachelier = (spot) => (spot - 100) * normalCdf((spot - 100) / 20) + 20 * normalPdf((spot - 100) / 20);
  const still = { spot: 100, rate: 0, dividend: 0 };
  test.each([
    { type: "cev", ...still, volatility: 20, beta: 0 },
    { type: "displaced-diffusion", ...still, volatility: 2e-7, displacement: 1e8 },
    { type: "local-volatility", ...still, volatility: "20 / S" },
    { type: "ornstein-uhlenbeck", spot: 100, kappa: 0, theta: 0, volatility: 20 },
    { type: "sde", initial: 100, drift: "0", diffusion: "20" },
  ])("$type", async (model) => {
    expectNear(await priced(model, KNOCK_OUT, { ...SOBOL, paths: 1 << 14 }), bachelier(100) - bachelier(80), {
      slack: 0.005,
    });
  });
});

describe("local volatility", () => {
  const { product, value, slack } = fixture("prices").find(({ model }) => model.type === "cev");
  const spots = Array.from({ length: 200 }, (_, i) => (i + 1) ** 2 / 50);
  const smile = spots.map((spot) => Math.min(3 / Math.sqrt(spot), 20));

  test.each(["3 / sqrt(S)", { times: [0, 5], spots, values: [smile, smile] }])("reproduces CEV", async (volatility) => {
    expectNear(await priced({ type: "local-volatility", spot: 100, rate: 0, volatility }, product, SOBOL), value, {
      slack,
    });
  });

  test("agrees with CEV's exact step under a curve of rates", async () => {
    const rate = { times: [0.5, 1], values: [0.4, -0.1] };
    const exact = await priced(example("cev", { rate, volatility: 3 }), PUT, { ...SOBOL, paths: 1 << 17 });
    const stepped = await priced(example("local-volatility", { rate, volatility: "3 / sqrt(S)" }), PUT, SOBOL);
    expectNear(stepped, exact.value, { slack: 4 * exact.stdError + 0.002 * exact.value });
  });

  test("a grid is linear in time, and ages with the calendar", async () => {
    const grid = {
      times: [0, 1],
      spots: [1, 2],
      values: [
        [0.1, 0.1],
        [0.3, 0.3],
      ],
    };
    const options = { paths: 1 << 11, steps: 16, greeks: ["theta", "vega"] };
    const [a, b] = await Promise.all(
      [grid, "0.1 + 0.2 * t"].map((volatility) => priced(example("local-volatility", { volatility }), CALL, options)),
    );
    expect(a.value).toBeCloseTo(b.value, 10);
    expect(a.greeks.theta.value).toBeCloseTo(b.greeks.theta.value, 6);
    expect(a.greeks.vega.value).toBeCloseTo(b.greeks.vega.value, 6);
  });
});

test("Ornstein-Uhlenbeck has its mean and variance after any step", async () => {
  const { at } = await simulated({ type: "ornstein-uhlenbeck", spot: -3, kappa: 2, theta: 5, volatility: 4 }, [0.1, 1]);
  const mean = 5 - 8 * Math.exp(-2);
  expectNear(meanOf(at(1)), mean);
  expectNear(meanOf(at(1).map((x) => (x - mean) ** 2)), 4 * (1 - Math.exp(-4)));
});

test.each([
  ["heston", { v0: 25, theta: 25, kappa: 100, xi: 10, rho: 1 }],
  ["heston", { v0: 1e-300, theta: 1e-300, kappa: 1e-300, xi: 10, rho: -1 }],
  ["merton", { volatility: 20, jumpIntensity: 1000, jumpMean: 2, jumpSd: 2 }],
  ["variance-gamma", { volatility: 4, nu: 10, theta: -10 }],
  ["cev", { volatility: 2000, beta: 0 }],
  ["cev", { volatility: 20, beta: 0.999 }],
  ["displaced-diffusion", { volatility: 20, displacement: -99.9 }],
  ["local-volatility", { volatility: "1000 / S" }],
])("%s at its limits %j stays a number, also in a bridge", async (type, changes) => {
  for (const product of [PUT, { ...KNOCK_OUT, ...PUT, type: "barrier", knock: "up-and-out", barrier: 150 }]) {
    const { value } = await priced(example(type, changes), { ...product, maturity: 100 }, { paths: 101 });
    expect(value).toBeGreaterThanOrEqual(0);
    expect(value).toBeLessThanOrEqual(100 * Math.exp(-5) * (1 + 1e-12));
  }
});

test.each([
  ["black-scholes", { spot: [1, 2] }, "invalid-argument", "model.correlation is missing"],
  ["black-scholes", { spot: [1, 2], volatility: [0.1], correlation: 0 }, "invalid-argument", "a list of 2"],
  ["black-scholes", { spot: [1, 2, 3], correlation: -0.9 }, "invalid-matrix", "positive semidefinite"],
  ["black-scholes", { spot: [1, 2], correlation: [[1]] }, "invalid-matrix", "2 rows"],
  [
    "black-scholes",
    { rate: { times: [0, 1], values: [0, 0] } },
    "invalid-argument",
    "times[0] must be a number above 0",
  ],
  ["black-scholes", { rate: { times: [2, 1], values: [0, 0] } }, "invalid-argument", "model.rate"],
  ["black-scholes", { rate: { times: [1, 2], values: [0] } }, "invalid-argument", "model.rate"],
  ["heston", { xi: 5, rho: 0.9 }, "invalid-argument", "Use more steps"],
  ["variance-gamma", { nu: 5, theta: 0.3 }, "invalid-argument", "no finite mean"],
  ["cev", { volatility: 300 }, "invalid-argument", "at most 200"],
  ["displaced-diffusion", { displacement: -100 }, "invalid-argument", "above -100"],
  ["local-volatility", { volatility: "0.2 * spot" }, "invalid-expression", "model.volatility"],
  ["local-volatility", { volatility: "log(S - 200)" }, "invalid-expression", "today's spot"],
  [
    "local-volatility",
    { volatility: { times: [1], spots: [1, 2], values: [[0.2]] } },
    "invalid-argument",
    "values[0].length must be 2",
  ],
])("refuses %s with %j", (type, changes, code, message) =>
  expect(priced(example(type, changes), CALL, { steps: 1 })).rejects.toThrow(refusal(code, message)),
);
