import { expect, test } from "vitest";
import { calibrate, closedForm, createRng, impliedVolatility } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const { model: HESTON, quotes } = fixture("heston-quotes");
const FIELDS = ["v0", "kappa", "theta", "xi", "rho"];
const POOR = { ...HESTON, v0: 0.2, kappa: 0.2, theta: 0.3, xi: 2, rho: 0.5 };
const quotedBy = (model, products) => products.map((product) => ({ product, price: closedForm({ model, product }) }));

function expectFound(result, truth, fields = FIELDS) {
  for (const name of fields) expect(result.model[name], name).toBeCloseTo(truth[name], 5);
  expect([result.converged, result.warnings]).toEqual([true, []]);
  expect(result.rmsError).toBeLessThan(1e-7);
}

test("Heston is found again from QuantLib's prices, from poor starts all over its range", async () => {
  const rng = createRng({ seed: 1 });
  const between = (low, high) => low * (high / low) ** rng.next();
  expectFound(await calibrate({ model: POOR, fit: FIELDS, quotes }), HESTON);
  for (let start = 0; start < 12; start++) {
    const [v0, theta, kappa, xi] = [between(0.002, 1), between(0.002, 1), between(0.05, 20), between(0.02, 3)];
    const model = { ...HESTON, v0, theta, kappa, xi, rho: 1.9 * rng.next() - 0.95 };
    expectFound(await calibrate({ model, quotes }), HESTON);
  }
});

const inVolatilities = quotes.map(({ product, price }) => {
  const { right, strike, maturity } = product;
  return {
    product,
    volatility: impliedVolatility({ price, right, strike, maturity, spot: 100, rate: 0.03, dividend: 0.01 }),
  };
});

test("quotes may be Black's volatilities", async () =>
  expectFound(await calibrate({ model: POOR, quotes: inVolatilities }), HESTON));

test("a residual is the model's value less the quote, and a weight pulls the fit to its quote", async () => {
  const withOutlier = (weight) =>
    inVolatilities.with(12, { ...inVolatilities[12], volatility: inVolatilities[12].volatility + 0.01, weight });
  const [light, heavy] = await Promise.all(
    [1e-6, 1e4].map((weight) => calibrate({ model: HESTON, quotes: withOutlier(weight) })),
  );
  expect(light.residuals[12]).toBeCloseTo(-0.01, 6);
  expect(light.rmsError / (1e-5 / Math.sqrt(24))).toBeCloseTo(1, 2);
  expect(Math.abs(heavy.residuals[12])).toBeLessThan(1e-4);
  expect([light.converged, heavy.converged]).toEqual([true, true]);
});

test("only the fields in fit move", async () => {
  const result = await calibrate({ model: { ...HESTON, v0: 0.1, kappa: 3 }, fit: ["v0"], quotes });
  expect(result.model).toEqual({ ...HESTON, v0: expect.any(Number), kappa: 3 });
  expect(result.rmsError).toBeGreaterThan(0.1);
});

test("Bates is found again", async () => {
  const truth = { ...HESTON, type: "bates", jumpIntensity: 0.4, jumpMean: -0.2, jumpSd: 0.1 };
  const model = { ...truth, v0: 0.1, kappa: 3, xi: 0.3, rho: 0, jumpIntensity: 1, jumpMean: -0.05, jumpSd: 0.2 };
  const result = await calibrate({
    model,
    quotes: quotedBy(
      truth,
      quotes.map(({ product }) => product),
    ),
  });
  expectFound(result, truth, [...FIELDS, "jumpIntensity", "jumpMean", "jumpSd"]);
});

const RATES = { type: "hull-white", rate: 0.04, kappa: 0.05, volatility: 0.01 };
const swaption = (maturity, end = 10) => ({ type: "swaption", right: "call", strike: Math.expm1(0.04), maturity, end });

test("Hull–White is found again from QuantLib's swaptions", async () => {
  const rows = fixture("closed-forms").filter(({ model }) => model.type === "hull-white" && model.rate === 0.04);
  const model = { ...RATES, kappa: 0.6, volatility: 0.002 };
  expectFound(
    await calibrate({ model, quotes: rows.map(({ product, value }) => ({ product, price: value })) }),
    RATES,
    ["kappa", "volatility"],
  );
});

// At the money a swaption is worth annuity · volatility · √(T / 2π) under Bachelier's formula.
test("a volatility curve meets co-terminal normal volatilities, and a piece that no quote reaches is reported", async () => {
  const model = { ...RATES, volatility: { times: [1, 3, 5, 7], values: [0.01, 0.01, 0.01, 0.02] } };
  const quoted = [
    [1, 0.009],
    [3, 0.0085],
    [5, 0.0082],
    [5, 0.0082],
  ].map(([maturity, normalVolatility]) => ({ product: swaption(maturity), normalVolatility }));
  const result = await calibrate({ model, fit: ["volatility"], quotes: quoted });
  for (const { product, normalVolatility } of quoted) {
    const annuity = (Math.exp(-0.04 * product.maturity) - Math.exp(-0.4)) / product.strike;
    expect(closedForm({ model: result.model, product })).toBeCloseTo(
      annuity * normalVolatility * Math.sqrt(product.maturity / (2 * Math.PI)),
      9,
    );
  }
  expect(result.model.volatility.values[3]).toBe(0.02);
  expect(result.warnings).toEqual([
    { code: "parameter-undetermined", message: expect.stringContaining("volatility.values[3]") },
  ]);
});

test("a parameter that the quotes push to the edge is reported", async () => {
  const rising = [2, 5, 10].map((tenor, i) => ({
    product: swaption(1, 1 + tenor),
    normalVolatility: 0.007 + 0.002 * i,
  }));
  const result = await calibrate({ model: RATES, quotes: rising });
  expect(result.warnings).toEqual([
    { code: "parameter-undetermined", message: expect.stringContaining("kappa ended at 0,") },
  ]);
  expect(warningCodes(result)).not.toContain("not-converged");
});

test.each([
  [{ model: { type: "black-scholes", spot: 100, rate: 0, volatility: 0.2 } }, "unsupported", "model.type"],
  [{ fit: ["v0", "kapa"] }, "invalid-argument", "fit[1]"],
  [{ quotes: quotes.slice(0, 4) }, "invalid-argument", "quotes.length"],
  [{ quotes: quotes.with(3, inVolatilities[3]) }, "invalid-argument", "quotes[3]"],
  [{ quotes: quotes.with(3, { ...quotes[3], volatility: 0.2 }) }, "invalid-argument", "quotes[3]"],
  [
    { quotes: quotes.with(2, { product: { ...quotes[2].product, strike: 50 }, price: 1 }) },
    "invalid-argument",
    "quotes[2].price",
  ],
  [
    { quotes: quotes.with(1, { ...quotes[1], product: { ...quotes[1].product, maturity: -1 } }) },
    "invalid-argument",
    "quotes[1].product.maturity",
  ],
  [
    { quotes: quotes.with(1, { ...quotes[1], product: { ...quotes[1].product, type: "american" } }) },
    "unsupported",
    "quotes[1].product",
  ],
  [
    { model: RATES, quotes: [1, 2].map((maturity) => ({ product: swaption(maturity), volatility: 0.008 })) },
    "invalid-argument",
    "quotes[0].volatility",
  ],
])("refuses bad input %#", (change, code, field) =>
  expect(calibrate({ model: HESTON, quotes, ...change })).rejects.toThrow(refusal(code, field)),
);
