import { describe, expect, test } from "vitest";
import { priceBook } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, CALL_VALUE, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";
import { meanOf, priced, simulated } from "./support.js";

const GEOMETRIC = {
  type: "sde",
  initial: 100,
  rate: 0.05,
  drift: "rate * S",
  diffusion: "volatility * S",
  parameters: { volatility: 0.2 },
};

/** The slope of the error's logarithm against the step's. */
async function orderOf(errorAt, [few, many]) {
  return Math.log((await errorAt(few)) / (await errorAt(many))) / Math.log(many / few);
}

describe.each([
  ["euler", 0.5],
  ["milstein", 1],
  ["predictor-corrector", 1],
])("%s", (scheme, strongOrder) => {
  // The last two variables are the Brownian motions themselves, which give the exact solution on the same path.
  const model = {
    type: "sde",
    scheme,
    states: ["S", "W", "Z"],
    initial: [1, 0, 0],
    drift: ["0.8 * S", "0", "0"],
    diffusion: [
      ["0.5 * S", "0.3 * S"],
      ["1", "0"],
      ["0", "1"],
    ],
    correlation: 0.4,
  };
  const variance = 0.25 + 0.09 + 2 * 0.4 * 0.5 * 0.3;

  async function errors(steps, paths) {
    const { at } = await simulated(model, [1], { steps, paths });
    const [w, z] = [at(0, 1), at(0, 2)];
    return at(0).map((value, path) => value - Math.exp(0.8 - variance / 2 + 0.5 * w[path] + 0.3 * z[path]));
  }

  test(`has strong order ${strongOrder}`, async () => {
    const order = await orderOf(async (steps) => meanOf((await errors(steps, 4096)).map(Math.abs)).value, [32, 256]);
    expect(Math.abs(order - strongOrder)).toBeLessThan(0.1);
  });

  test("has weak order 1", async () => {
    const order = await orderOf(async (steps) => Math.abs(meanOf(await errors(steps, 1 << 16)).value), [8, 32]);
    expect(Math.abs(order - 1)).toBeLessThan(0.15);
  });

  test("prices Heston's model, whose variance touches zero", async () => {
    const { model: heston, product, value } = fixture("prices").find(({ model }) => model.type === "heston");
    const { v0, kappa, theta, xi, rho } = heston;
    const equations = {
      type: "sde",
      scheme,
      rate: 0.05,
      states: ["S", "v"],
      initial: [100, v0],
      drift: ["rate * S", "kappa * (theta - max(v, 0))"],
      diffusion: ["sqrt(max(v, 0)) * S", "xi * sqrt(max(v, 0))"],
      correlation: rho,
      parameters: { kappa, theta, xi },
    };
    expectNear(await priced(equations, product, { sampling: "sobol", paths: 1 << 14 }), value, {
      slack: 0.005 * value,
    });
  });
});

test("geometric Brownian motion has the price and the Greeks of Black-Scholes, with a warning of its steps", async () => {
  const options = { sampling: "sobol", paths: 1 << 13, greeks: ["delta", "vega", "rho", "theta"] };
  const [result, exact] = [await priced(GEOMETRIC, CALL, options), await priced(MARKET, CALL, options)];
  expectNear(result, CALL_VALUE, { slack: 0.005 });
  expect(warningCodes(result)).toContain("time-step-bias");
  for (const [name, { value }] of Object.entries(exact.greeks)) {
    expectNear(result.greeks[name], value, { slack: 0.005 * Math.abs(value), maxError: 0.1 * Math.abs(value) });
  }
});

test("without noise the corrector is Heun's method, which sees the time at both ends of a step", async () => {
  const model = { type: "sde", initial: 1, drift: "2 * t", diffusion: "0 * S", scheme: "predictor-corrector" };
  const result = await priced(model, { ...CALL, strike: 0, maturity: 3 }, { steps: 2 });
  expect(result).toMatchObject({ value: 10, stdError: 0 });
});

test("a path that stops being a number is an error of its own trade, never a worthless path", async () => {
  const model = {
    type: "sde",
    states: ["S", "v"],
    initial: [100, 0.01],
    drift: ["0", "0"],
    diffusion: ["1", "sqrt(v)"],
  };
  const trades = [model, MARKET].map((each) => ({ model: each, product: CALL }));
  const book = await priceBook({ trades, paths: 1000, seed: 1 }, INLINE);
  expect(book.trades.map(({ error }) => error?.code)).toEqual(["not-finite", undefined]);
  await expect(simulated(model, [1], { paths: 100 })).rejects.toThrow(refusal("not-finite", "by time 1 on path"));
});

test.each([
  [{ states: ["t"] }, "invalid-argument", "model.states[0]"],
  [{ states: ["volatility"] }, "invalid-argument", "model.parameters"],
  [{ states: ["S", "v"] }, "invalid-argument", "model.initial must be a list of 2"],
  [{ assets: 2 }, "invalid-argument", "model.assets"],
  [{ drift: "mu * S" }, "invalid-expression", "model.drift"],
  [{ diffusion: "sqrt(-S)" }, "invalid-expression", "finite at the initial values"],
  [
    { states: ["S", "v"], initial: [1, 1], drift: ["0", "0"], diffusion: [["1"], ["1", "1"]] },
    "invalid-argument",
    "model.diffusion[1]",
  ],
])("refuses %j", (changes, code, message) =>
  expect(priced({ ...GEOMETRIC, ...changes }, CALL)).rejects.toThrow(refusal(code, message)),
);
