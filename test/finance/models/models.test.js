// What every model owes, stated once.
import { describe, expect, test } from "vitest";
import { DESIGNS } from "../../../src/engine/designs.js";
import { MODELS, parseModel } from "../../../src/finance/models/models.js";
import { pricingFields } from "../../../src/finance/pricing/options.js";
import { PRODUCTS } from "../../../src/finance/products/products.js";
import { priceBook } from "../../../src/index.js";
import { CALL, expectNear, INLINE } from "../../support/prices.js";
import { meanOf, priced, simulated } from "./support.js";

const CURVE = { times: [0.3, 0.7, 2], values: [0.02, 0.06, 0.04] };
const namesIn = (table) => Object.values(table).flatMap(({ schema }) => Object.keys(schema.entries));

test("no field of a model is also one of a product or a job, since a book has one column for each name", () => {
  const others = new Set([...namesIn(PRODUCTS), ...Object.keys(pricingFields), "times", "variables"]);
  expect(namesIn(MODELS).filter((name) => others.has(name))).toEqual([]);
});

describe.each(Object.keys(MODELS))("%s", (type) => {
  const { example, schema } = MODELS[type];
  const spec = { type, ...example, ...("dividend" in schema.entries && { rate: CURVE, dividend: 0.02 }) };
  const { model } = parseModel(spec);
  const ofRates = model.lastBond !== undefined;
  const product = ofRates ? { type: "swaption", right: "call", strike: 0.04, maturity: 1, end: 4 } : CALL;

  test.runIf(type !== "ornstein-uhlenbeck")("its discounted asset is a martingale", async () => {
    if (ofRates) {
      const forwardBond = { type: "bond-option", right: "call", strike: 0, maturity: 2.3, end: 5.6 };
      return expectNear(await priced(spec, forwardBond, { paths: 1 << 15 }), model.discount(5.6), { maxError: 1e-3 });
    }
    const { at, variables } = await simulated(spec, [0.5, 2], { steps: 16 });
    const discounts = at(1, variables.indexOf("discount"));
    const prepaid = 100 * Math.exp(-2 * (spec.dividend ?? 0));
    expectNear(meanOf(at(1).map((spot, path) => spot * discounts[path])), prepaid, { maxError: 0.25 });
  });

  test("every sampling, and a drift shift, estimates the same price", async () => {
    const options = { steps: 4, paths: 1 << 13 };
    const centre = await priced(spec, product, { ...options, sampling: "sobol", paths: 1 << 16, seed: 2 });
    for (const design of [
      ...Object.keys(DESIGNS).map((sampling) => ({ sampling })),
      { driftShift: 0.7 },
      { controlVariate: true },
    ]) {
      const maxError = 0.03 * centre.value;
      expectNear(await priced(spec, product, { ...options, ...design }), centre.value, {
        slack: 4 * centre.stdError,
        maxError,
      });
    }
  });

  test("it prices every product that is not refused with a reason", async () => {
    const trades = Object.entries(PRODUCTS).map(([id, entry]) => ({
      id,
      model: spec,
      product: { type: id, ...entry.example },
    }));
    const book = await priceBook(
      { trades: trades.filter(({ id }) => id !== "american"), paths: 101, steps: 4, seed: 1 },
      INLINE,
    );
    const refused = book.trades.filter(({ error }) => error);
    for (const { error } of refused)
      expect(error.message).toMatch(/interest rates|asset|weights|Did you mean "\w+_1"|unknown name "S"/);
    expect(refused.some(({ id }) => id === "bermudan-swaption")).toBe(!ofRates);
    expect(refused.some(({ id }) => id === "lookback")).toBe(model.spots.length > 1);
  });

  test("at time 0 it has today's values", async () => {
    const { at, variables, warnings } = await simulated(spec, [0], { paths: 3 });
    expect([...at(0)]).toEqual(Array(3).fill(model.spots[0]));
    expect([...at(0, variables.length - 1)]).toEqual([1, 1, 1]);
    expect(warnings).toEqual([]);
  });

  test.each([false, true])("a moved model keeps its grid and its layout, with continuous %s", (continuous) => {
    const { layout } = model.scheme({ dates: [0.45, 1.5], steps: undefined, continuous });
    const fields = parseModel(spec).spec;
    for (const input of ["spot", "volatility", "rate", "time"]) {
      for (const by of [1e-4, -1e-4]) {
        const moved = MODELS[type].moved(fields, input, by, 0);
        if (!moved) continue;
        const times = layout.times.map((time) => (input === "time" ? time - by : time));
        expect(MODELS[type].create(moved).scheme({ dates: times, steps: 1, continuous }).layout).toEqual({
          ...layout,
          times,
        });
      }
    }
  });

  test("its vega and its theta stand clear of their errors", async () => {
    const own = type === "sde" ? { diffusion: "volatility * S", parameters: { volatility: 0.2 } } : {};
    const { greeks } = await priced({ ...spec, ...own }, product, {
      greeks: ["vega", "theta"],
      steps: 8,
      paths: 1 << 14,
    });
    const largest = (x) => Math.max(...[x].flat());
    expect(largest(greeks.vega.value)).toBeGreaterThan(10 * largest(greeks.vega.stdError));
    expect(-greeks.theta.value).toBeGreaterThan(4 * greeks.theta.stdError);
  });
});
