import { describe, expect, test } from "vitest";
import { price } from "../../../src/index.js";
import { ASIAN, BARRIER, CALL, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const run = (product, model = {}, options = {}) =>
  price({ model: { ...MARKET, ...model }, product, paths: 50_000, seed: 1, ...options }, INLINE);

async function expectExact(pending, value) {
  const result = await pending;
  expect(result.value).toBeCloseTo(value, 11);
  expect(result).toMatchObject({ stdError: 0, interval: [result.value, result.value], warnings: [] });
}

describe("barriers", () => {
  test.each([
    { barrier: 95, monitoring: "continuous" },
    { barrier: 100, monitoring: "continuous" },
    { barrier: 95, monitoring: [0, 1] },
    { knocked: true },
  ])("already crossed, %j: knock-out is 0 and knock-in is the vanilla", async (terms) => {
    await expectExact(run({ ...BARRIER, ...terms }), 0);
    expect(await run({ ...BARRIER, ...terms, knock: "up-and-in" })).toEqual(await run(CALL));
  });

  test("a spot beyond a discrete barrier counts only on the monitoring dates", async () => {
    // Watched at maturity alone, a down-and-out call below its strike is the vanilla.
    const product = { ...BARRIER, strike: 110, knock: "down-and-out", barrier: 105, monitoring: 1 };
    expect(await run(product)).toEqual(await run({ ...CALL, strike: 110 }));
  });

  test("in and out add up to the vanilla on every path", async () => {
    const terms = { ...BARRIER, monitoring: "continuous" };
    const [out, into, vanilla] = await Promise.all([run(terms), run({ ...terms, knock: "up-and-in" }), run(CALL)]);
    expect(out.value + into.value).toBeCloseTo(vanilla.value, 10);
  });

  test("the bridge makes the price independent of the steps", async () => {
    const product = {
      ...CALL,
      type: "barrier",
      maturity: 0.5,
      knock: "down-and-out",
      barrier: 90,
      monitoring: "continuous",
    };
    expectNear(await run(product, { rate: 0.08, dividend: 0.04, volatility: 0.3 }, { steps: 20 }), 7.32510461);
  });
});

describe("Asians", () => {
  test.each([0, []])("every fixing past, fixings %j", (fixings) =>
    expectExact(run({ ...ASIAN, fixings, pastFixings: [100, 110] }), 5 * Math.exp(-0.05)),
  );

  test("a last fixing before maturity is discounted from maturity", async () => {
    // Black and Scholes (1973) give 6.888729 for the call to the fixing at half a year.
    expectNear(await run({ ...ASIAN, fixings: [0.5] }), 6.888729 * Math.exp(-0.05 * 0.5));
  });

  test("a past fixing at the strike halves a call", async () => {
    const [asian, call] = await Promise.all([run({ ...ASIAN, fixings: 1, pastFixings: [100] }), run(CALL)]);
    expect(asian.value).toBeCloseTo(call.value / 2, 10);
  });

  test("an average strike over one fixing is a forward start", async () => {
    expectNear(await run({ ...ASIAN, strike: "average", fixings: [0.5] }), 6.888729);
  });
});

describe("exact limits", () => {
  test("zero volatility", async () => {
    await expectExact(run(CALL, { volatility: 0 }), 100 - 100 * Math.exp(-0.05));
    const average = (100 * (Math.exp(0.025) + Math.exp(0.05))) / 2;
    await expectExact(run({ ...ASIAN, fixings: 2 }, { volatility: 0 }), (average - 100) * Math.exp(-0.05));
    await expectExact(run({ ...BARRIER, barrier: 104, monitoring: "continuous" }, { volatility: 0 }), 0);
    await expectExact(run({ ...CALL, type: "digital" }, { volatility: 0, rate: 0 }), 0);
  });

  test.each([CALL, ASIAN, BARRIER, { ...BARRIER, monitoring: "continuous" }])("zero maturity, $type", (product) =>
    expectExact(run({ ...product, maturity: 0 }, { spot: 110 }), 10),
  );

  test("a negative rate", () =>
    expectExact(run({ ...CALL, right: "put" }, { volatility: 0, rate: -0.02 }), 100 * Math.exp(0.02) - 100));
});

describe("warnings", () => {
  test.each([{}, { controlVariate: true }, { sampling: "sobol" }])("a call that never pays, %j", async (options) => {
    const result = await run({ ...CALL, strike: 1000 }, {}, options);
    expect(result.value).toBe(0);
    expect(warningCodes(result)).toEqual(["few-nonzero-samples"]);
  });

  test("a digital that always pays", async () => {
    expect(warningCodes(await run({ ...CALL, type: "digital", strike: 1 }))).toEqual(["replications-agree"]);
  });

  test("a mean that lives in paths too rare to sample", async () => {
    expect(warningCodes(await run({ ...CALL, maturity: 10 }, { volatility: 1.5 }))).toEqual(["dominant-sample"]);
  });
});

test.each([
  [CALL, { volatility: -0.2 }, {}, "invalid-argument", /model\.volatility must be .* from 0 to 20.*, but got -0\.2/],
  [CALL, { vol: 0.2 }, {}, "unknown-field", 'Did you mean "volatility"?'],
  [{ ...CALL, type: "europaen" }, {}, {}, "invalid-argument", 'Did you mean "european"?'],
  [{ ...CALL, strike: undefined }, {}, {}, "invalid-argument", "product.strike is missing"],
  [{ ...ASIAN, fixings: [0.5, 0.25] }, {}, {}, "invalid-argument", "product.fixings[1]"],
  [{ ...ASIAN, fixings: [0.5, 2] }, {}, {}, "invalid-argument", "no later than the maturity"],
  [{ ...ASIAN, fixings: 0 }, {}, {}, "invalid-argument", "pastFixings"],
  [{ ...ASIAN, fixings: 1e9 }, {}, {}, "limit-exceeded", "20000"],
  [CALL, {}, { paths: 1e15 }, "limit-exceeded", "1e12"],
  [CALL, {}, { seed: -1 }, "invalid-argument", "seed"],
])("refuses %j %j %j", (product, model, options, code, message) =>
  expect(run(product, model, options)).rejects.toThrow(refusal(code, message)),
);

test("a typed array where a number is wanted is refused", async () => {
  await expect(run(CALL, { rate: Float64Array.of(0.5, 1) })).rejects.toThrow(
    refusal("invalid-argument", /a Float64Array\.$/),
  );
});
