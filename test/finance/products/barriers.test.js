import { expect, test } from "vitest";
import { closedForm, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, INLINE, MARKET } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (job) => price({ model: MARKET, seed: 1, ...job }, INLINE);
const DOUBLE = { ...CALL, type: "double-barrier", knock: "out", lower: 80, upper: 130, monitoring: "continuous" };

test.each(fixture("double-barriers"))(
  "$product.knock $value, by formula and by paths",
  async ({ model, product, value, slack }) => {
    expect(closedForm({ model, product })).toBeCloseTo(value, 7);
    expectNear(await run({ model, product }), value, { slack });
  },
);

test("paths give QuantLib's digital and double barriers, in one step or several", async () => {
  const rows = fixture("closed-forms").filter(({ product }) => product.payout || product.type === "double-barrier");
  expect(rows).toHaveLength(32);
  for (const [i, { model, product, value }] of rows.entries()) {
    const result = await run({ model, product, steps: 1 + 4 * (i % 2), sampling: "sobol", paths: 1 << 16 });
    expectNear(result, value, { slack: 1e-4, maxError: 0.003 + 0.003 * value });
  }
});

// The series of the heat equation's eigenfunctions, which shares nothing with the reflections.
test.each([0.05, 0.2, 0.4, 0.7])(
  "a double no-touch at a volatility of %f has the chance of the sine series",
  async (volatility) => {
    const [width, height, drift] = [Math.log(130 / 80), Math.log(100 / 80), -0.5];
    let chance = 0;
    for (let n = 1; n < 200; n++) {
      const k = (n * Math.PI) / width;
      const integral = (k * (1 - (-1) ** n * Math.exp(drift * width))) / (drift ** 2 + k ** 2);
      chance +=
        (2 / width) *
        Math.sin(k * height) *
        integral *
        Math.exp(-drift * height - (volatility ** 2 * (drift ** 2 + k ** 2)) / 2);
    }
    const job = { model: { ...MARKET, rate: 0, volatility }, product: { ...DOUBLE, strike: 0, payout: 1 } };
    expect(closedForm(job)).toBeCloseTo(chance, 12);
    expectNear(await run({ ...job, sampling: "stratified", paths: 1 << 14 }), chance, { slack: 1e-7 * chance });
  },
);

test("on dates, a double barrier is the script that watches both", async () => {
  const events = [
    { on: 12, script: "if S <= 80 or S >= 130 { touched = 1 }" },
    { on: 1, script: "pay touched * max(S - 100, 0)" },
  ];
  const scripted = await run({ product: { type: "script", maturity: 1, state: { touched: 0 }, events } });
  expect((await run({ product: { ...DOUBLE, knock: "in", monitoring: 12 } })).value).toBeCloseTo(scripted.value, 10);
});

test("a spot outside the corridor has touched, and a floor of 0 is never touched", async () => {
  expect(await run({ product: { ...DOUBLE, upper: 100 } })).toMatchObject({ value: 0, stdError: 0 });
  expect(closedForm({ model: MARKET, product: { ...DOUBLE, knock: "in", lower: 101 } })).toBe(
    closedForm({ model: MARKET, product: CALL }),
  );
  const single = { ...CALL, type: "barrier", knock: "up-and-out", barrier: 130, monitoring: "continuous" };
  expect((await run({ product: { ...DOUBLE, lower: 0 } })).value).toBe((await run({ product: single })).value);
});

test("a barrier's formula holds at a tiny volatility, and is refused under a curve or on dates", () => {
  const product = { ...CALL, type: "barrier", knock: "up-and-out", barrier: 103, monitoring: "continuous", rebate: 2 };
  // The forward reaches 103 when the discount factor is 100 / 103.
  expect(closedForm({ model: { ...MARKET, volatility: 1e-5 }, product })).toBeCloseTo(200 / 103, 6);
  const curve = { ...MARKET, volatility: { times: [0.5, 1], values: [0.1, 0.3] } };
  expect(() => closedForm({ model: curve, product })).toThrow(refusal("unsupported"));
  expect(() => closedForm({ model: MARKET, product: { ...product, monitoring: 12 } })).toThrow(refusal("unsupported"));
});

test("past fixings knock a double barrier", async () => {
  const product = { ...DOUBLE, maturity: "2027-07-01", monitoring: ["2026-12-01", "2027-07-01"] };
  const at = (fixing) => {
    const underlyings = { AAA: { spot: 100, volatility: 0.2, fixings: { "2026-12-01": fixing } } };
    return price(
      {
        market: { valuationDate: "2027-01-04", currency: "USD", curves: { USD: 0.05 }, underlyings },
        underlying: "AAA",
        product,
        seed: 1,
      },
      INLINE,
    );
  };
  expect([(await at(79)).value, (await at(131)).value]).toEqual([0, 0]);
  expect((await at(100)).value).toBe((await run({ product: { ...DOUBLE, maturity: 178 / 365, monitoring: 1 } })).value);
});

test("barriers in the wrong order are refused", () =>
  expect(run({ product: { ...DOUBLE, lower: 140 } })).rejects.toThrow(refusal("invalid-argument", "product.upper")));
