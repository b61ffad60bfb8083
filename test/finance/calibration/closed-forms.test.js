import { expect, test } from "vitest";
import { closedForm, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, CALL_VALUE, expectNear, INLINE } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const { model: HESTON, quotes } = fixture("heston-quotes");

test("Heston's closed form gives QuantLib's quotes", () => {
  for (const { product, price } of quotes) expect(closedForm({ model: HESTON, product })).toBeCloseTo(price, 9);
});

// QuantLib solves for Jamshidian's rate to 1e-8.
test.each(fixture("closed-forms"))("$model.type $product.type $value", ({ model, product, value }) => {
  expect(Math.abs(closedForm({ model, product }) - value)).toBeLessThan(model.type === "hull-white" ? 3e-8 : 1e-8);
});

test.each([
  [0, 0],
  [0, 2],
  [1e-10, 0],
  [1e-10, 2],
])("with xi %f and kappa %f, Heston is Black–Scholes", (xi, kappa) => {
  const model = { ...HESTON, rate: 0.05, dividend: 0, theta: 0.04, kappa, xi };
  expect(closedForm({ model, product: CALL })).toBeCloseTo(CALL_VALUE, 7);
});

test.each([-1, 1])("with rho %d, the closed form is the mean of the paths", async (rho) => {
  const job = { model: { ...HESTON, rho }, product: CALL };
  expectNear(await price({ ...job, sampling: "sobol", paths: 1 << 16, steps: 128, seed: 1 }, INLINE), closedForm(job), {
    slack: 0.005,
    maxError: 0.02,
  });
});

test("an option with no time value is worth its forward payment", () => {
  const model = { ...HESTON, rate: 0, dividend: 0 };
  const at = (terms, more) => closedForm({ model: { ...model, ...more }, product: { ...CALL, ...terms } });
  const values = [
    at({ strike: 0 }),
    at({ strike: -5 }),
    at({ strike: 1e9 }),
    at({ strike: 90, maturity: 0 }),
    at({ strike: 90 }, { v0: 0, theta: 0 }),
  ];
  expect(values).toEqual([100, 105, 0, 10, 10].map((value) => expect.closeTo(value, 9)));
});

test("jumps with no diffusion, whose transform never decays, are refused", () => {
  const model = { ...HESTON, type: "bates", v0: 0, theta: 0, jumpIntensity: 1, jumpMean: -0.1, jumpSd: 0.1 };
  expect(() => closedForm({ model, product: CALL })).toThrow(refusal("unsupported", "no closed form"));
});

const CURVE = { times: [1, 3, 4, 8], values: [0.02, 0.005, 0, 0.015] };
const HULL_WHITE = { type: "hull-white", rate: 0.03, kappa: 0.2, volatility: CURVE };
const SWAPTION = { type: "swaption", right: "call", strike: 0.03, maturity: 5, end: 9 };

test("under a volatility curve, a swaption is that of the one volatility with the same variance of the rate", () => {
  const decayed = (from, to) => Math.exp(-0.4 * (5 - to)) - Math.exp(-0.4 * (5 - from));
  const variance = 0.02 ** 2 * decayed(0, 1) + 0.005 ** 2 * decayed(1, 3) + 0.015 ** 2 * decayed(4, 5);
  const flat = { ...HULL_WHITE, volatility: Math.sqrt(variance / decayed(0, 5)) };
  expect(closedForm({ model: HULL_WHITE, product: SWAPTION })).toBeCloseTo(
    closedForm({ model: flat, product: SWAPTION }),
    13,
  );
});

test.each([
  [SWAPTION, 1],
  [SWAPTION, 7],
  [{ ...SWAPTION, right: "put", strike: -0.002 }, 1],
  [{ type: "bond", maturity: 20 }, 3],
])("paths under a volatility curve give the closed form of %j in %i steps", async (product, steps) => {
  const job = { model: { ...HULL_WHITE, rate: product.strike < 0 ? -0.001 : 0.03 }, product };
  const exact = closedForm(job);
  expectNear(await price({ ...job, steps, sampling: "sobol", paths: 1 << 16, seed: 1 }, INLINE), exact, {
    maxError: 1e-3 * exact,
  });
});

test("a cash dividend before maturity leaves no closed form, and one after it changes nothing", () => {
  const paying = (time) => closedForm({ model: { ...HESTON, dividends: [{ time, amount: 3 }] }, product: CALL });
  expect(() => paying(0.5)).toThrow(refusal("unsupported", "no closed form"));
  expect(paying(1.5)).toBe(closedForm({ model: HESTON, product: CALL }));
});
