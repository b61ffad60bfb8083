import { describe, expect, test } from "vitest";
import { pilotRunner } from "../../../src/engine/blocks.js";
import { MODELS, parseModel } from "../../../src/finance/models/models.js";
import { closedForm, createRng, price } from "../../../src/index.js";
import { rowAt } from "../../../src/kernel/rows.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, INLINE, MARKET } from "../../support/prices.js";

const run = (model, product, options) =>
  price({ model, product, paths: 1 << 14, seed: 1, measureBias: true, ...options }, INLINE);
const PUT = { type: "american", right: "put", strike: 100, maturity: 1 };
const HESTON = { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 };
const messageOf = ({ warnings }, code) => warnings.find((warning) => warning.code === code).message;

describe("the upper bound", () => {
  const references = fixture("early-exercise");
  const maxCall = {
    model: { ...MARKET, spot: [100, 100], dividend: 0.1, correlation: 0 },
    product: { ...CALL, type: "bermudan", maturity: 3, exercises: 9, of: "max" },
    // Andersen and Broadie (2004), from a lattice.
    value: 13.902,
  };

  test.each([references[2], references[10], references[11], maxCall])(
    "and the price hold $value between them, within 1%",
    async ({ model, product, value }) => {
      const result = await run(model, product);
      const { upperBound } = result;
      expect(result.value - 3 * result.stdError).toBeLessThanOrEqual(value);
      expect(upperBound.value + 3 * upperBound.stdError).toBeGreaterThanOrEqual(value);
      expect(upperBound.value).toBeGreaterThanOrEqual(result.value);
      expect(upperBound.value - result.value).toBeLessThan(0.01 * value);
      expect(upperBound.stdError).toBeLessThan(0.002 * value);
    },
  );

  test.each(Object.keys(MODELS))("can give inner paths the past of an outer one under %s", (type) => {
    const { model } = parseModel({ type, ...MODELS[type].example });
    const { layout, simulate } = model.scheme({ dates: [1, 2, 3], steps: 3, continuous: false });
    pilotRunner({ normals: "ziggurat" }, layout)(createRng({ seed: 1 }), 2, (kernel, draws) => {
      // Two of the three steps are shared.
      const counts = { brownian: 3 * layout.factors, normals: layout.normals, uniforms: layout.uniforms };
      for (const [name, rows] of Object.entries(counts)) {
        for (let row = 0; row < (2 * rows) / 3; row++)
          kernel.write(rowAt(draws[name], row), 1, kernel.read(rowAt(draws[name], row)));
      }
      const paths = simulate(kernel, draws);
      const differs = (row) => new Set(kernel.view(paths.spot(row, model.spots.length - 1), 2)).size > 1;
      expect([differs(2), differs(3)]).toEqual([false, true]);
    });
  });
});

describe("the step bias is the price less its limit", () => {
  /** `limit` is known, and the bias must stand clear of the errors. */
  async function expectBias(model, product, options, limit) {
    const result = await run(model, product, { paths: 1 << 19, controlVariate: true, ...options });
    const [actual, stdError] = [result.value - limit, Math.hypot(result.stdError, result.stepBias.stdError)];
    expectNear({ value: result.stepBias.value, stdError }, actual, {
      slack: 0.1 * Math.abs(actual),
      maxError: Math.abs(actual) / 15,
    });
  }

  test("for Euler's steps", async () => {
    const model = { type: "sde", initial: 100, rate: 0.05, drift: "rate * S", diffusion: "0.5 * S" };
    const product = { ...CALL, strike: 180 };
    await expectBias(model, product, { steps: 4 }, closedForm({ model: { ...MARKET, volatility: 0.5 }, product }));
  });

  test("under Heston", async () => {
    // Andersen (2008), case I.
    const model = { ...HESTON, rate: 0, kappa: 0.5, xi: 1, rho: -0.9 };
    await expectBias(model, { ...CALL, maturity: 10 }, { steps: 4 }, 13.08467);
  });

  test("for a bond under CIR", async () => {
    const [model, product] = [
      { type: "cir", rate: 0.05, kappa: 0.2, theta: 0.05, volatility: 0.3 },
      { type: "bond", maturity: 10 },
    ];
    await expectBias(model, product, { steps: 1, controlVariate: false }, closedForm({ model, product }));
  });

  test("for a barrier under jumps", async () => {
    const model = { ...MARKET, type: "merton", jumpIntensity: 2, jumpMean: 0, jumpSd: 0.2 };
    const product = { ...CALL, type: "barrier", knock: "down-and-out", barrier: 95, monitoring: "continuous" };
    const limit = await run(model, product, { paths: 1 << 16, sampling: "sobol", measureBias: false });
    await expectBias(model, product, { steps: 1, paths: 1 << 18 }, limit.value);
  });

  test("for an Euler path with nothing random", async () => {
    const model = { type: "sde", initial: 100, drift: "0.1 * S", diffusion: "0" };
    const { value, stepBias } = await run(model, CALL, { steps: 4 });
    expect(stepBias.value / (value - 100 * Math.expm1(0.1))).toBeCloseTo(1, 1);
  });
});

test("measuring does not change the price, and the warnings quote what it found", async () => {
  const put = { ...PUT, exercises: 16 };
  const [plain, measured] = [await run(HESTON, put, { measureBias: false }), await run(HESTON, put)];
  expect(measured).toMatchObject({ value: plain.value, stdError: plain.stdError });
  expect(Object.keys(plain)).not.toContain("upperBound");
  expect(messageOf(plain, "exercise-low-bias")).toContain("measureBias");
  expect(messageOf(measured, "time-step-bias")).toContain(`${+measured.stepBias.value.toPrecision(2)} ±`);
  expect(messageOf(measured, "exercise-low-bias")).toMatch(/at most [\d.]+ ±/);
});

test("an exact scheme has no bias to measure", async () => {
  expect(await run(MARKET, CALL)).toEqual(await run(MARKET, CALL, { measureBias: false }));
});
