import { describe, expect, test } from "vitest";
import { closedForm, price } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { ASIAN, BARRIER, CALL, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const ALL = ["delta", "gamma", "vega", "rho", "theta"];
const run = (job) => price({ model: MARKET, greeks: ALL, paths: 1e6, seed: 1, ...job }, INLINE);

function expectGreeks(result, expected, share, bias = 0) {
  for (const [name, value] of Object.entries(expected)) {
    expectNear(result.greeks[name], value, { maxError: share * Math.abs(value), slack: bias * Math.abs(value) });
  }
}

describe.each(fixture("prices").filter((row) => row.greeks))("$product.type $value", ({ model, product, greeks }) => {
  test("at default settings", async () => {
    const result = await run({ model, product });
    expectGreeks(result, greeks, 0.03);
    expect(result.warnings).toEqual([]);
  });
  test("by likelihood ratio", async () =>
    expectGreeks(await run({ model, product, greekMethod: "likelihood-ratio" }), greeks, 0.05));
  test("by differences", async () => {
    // A jump makes a second difference very noisy, unless the paths are spread evenly across it.
    const design = product.type === "digital" ? { sampling: "stratified", paths: 1 << 22 } : { sampling: "antithetic" };
    const result = await run({ model, product, greekMethod: "difference", ...design });
    // Errors that small show the difference's own bias, of which it warns.
    expectGreeks(result, greeks, 0.03, product.type === "digital" ? 0.001 : 0);
    // Only one stratum of a digital's price is in doubt, so its replications may all agree.
    const codes = warningCodes(result).filter((code) => product.type !== "digital" || code !== "replications-agree");
    expect(codes).toEqual(["difference-bias"]);
  });
});

describe("a geometric Asian on a curve, against differences of its closed form", () => {
  const dates = [0.25, 0.5, 0.75, 1];
  const contract = ({ spot = 0, volatility = 0, rate = 0, time = 0 }) => ({
    model: {
      ...MARKET,
      spot: 100 + spot,
      rate: { times: [0.5 - time, 2], values: [0.02 + rate, 0.07 + rate] },
      volatility: { times: [0.4 - time, 2], values: [0.3 + volatility, 0.15 + volatility] },
    },
    product: { ...ASIAN, average: "geometric", maturity: 1 - time, fixings: dates.map((t) => t - time) },
  });
  const at = (move) => closedForm(contract(move));
  const slope = (input) => (at({ [input]: 1e-4 }) - at({ [input]: -1e-4 })) / 2e-4;

  test.each(["pathwise", "likelihood-ratio", "difference"])("%s", async (greekMethod) => {
    const gamma = (at({ spot: 0.01 }) - 2 * at({}) + at({ spot: -0.01 })) / 1e-4;
    const expected = {
      delta: slope("spot"),
      gamma,
      vega: slope("volatility"),
      rho: slope("rate"),
      theta: slope("time"),
    };
    expectGreeks(await run({ ...contract({}), greekMethod }), expected, 0.03);
  });
});

/** Two methods on the same paths, each within the other's error. */
async function expectAgreement(job, method) {
  const [a, b] = await Promise.all(
    [method, "difference"].map((greekMethod) => run({ ...job, greekMethod, sampling: "sobol", paths: 1 << 20 })),
  );
  for (const name of ALL) {
    const [values, errors] = ["value", "stdError"].map((key) => [a, b].map(({ greeks }) => [greeks[name][key]].flat()));
    values[0].forEach((value, i) => {
      const stdError = errors[0][i] + errors[1][i];
      expectNear({ value, stdError }, values[1][i], { maxError: 0.08 * Math.abs(value) });
    });
  }
  return a.greeks;
}

test.each([ASIAN, { ...ASIAN, strike: "average", right: "put", pastFixings: [95] }])(
  "pathwise agrees with differences on %j",
  (product) => expectAgreement({ product }, "pathwise"),
);

test("likelihood ratio agrees with differences on a discrete barrier", () =>
  expectAgreement({ product: { ...BARRIER, monitoring: 2 } }, "likelihood-ratio"));

test.each(["sum", "max"])("a basket's %s has a delta, a gamma and a vega for each asset", async (of) => {
  const model = {
    ...MARKET,
    spot: [100, 95],
    volatility: [0.2, 0.3],
    correlation: [
      [1, 0.4],
      [0.4, 1],
    ],
  };
  const greeks = await expectAgreement(
    { model, product: { ...CALL, type: "basket", of, strike: of === "sum" ? 165 : 100, weights: [0.9, 0.8] } },
    "pathwise",
  );
  expect(ALL.map((name) => greeks[name].value.length)).toEqual([2, 2, 2, undefined, undefined]);
});

// From QuantLib 1.29: the analytic barrier, and finite differences.
test("a difference does not step over a barrier next to the spot", async () => {
  const product = { ...BARRIER, maturity: 2, knock: "down-and-out", barrier: 99.5, monitoring: "continuous" };
  expectNear((await run({ product, greeks: ["delta"] })).greeks.delta, 1.58493);
});

test("a Bermudan put's delta", async () => {
  const product = { type: "bermudan", right: "put", strike: 40, maturity: 1, exercises: 12 };
  const { greeks } = await run({
    model: { ...MARKET, spot: 40, rate: 0.06 },
    product,
    greeks: ["delta"],
    paths: 200_000,
  });
  expectNear(greeks.delta, -0.40168, { maxError: 0.005 });
});

test("Greeks are weighted under a drift shift", async () => {
  const [{ product, greeks }] = fixture("prices");
  expectGreeks(await run({ product, driftShift: "auto" }), greeks, 0.03);
});

test("a settled payment has only rho and theta", async () => {
  const { value, greeks } = await run({ product: { ...ASIAN, fixings: 0, pastFixings: [110] } });
  expect(ALL.map((name) => greeks[name].value)).toEqual([
    0,
    0,
    0,
    expect.closeTo(-value, 4),
    expect.closeTo(0.05 * value, 4),
  ]);
});

test.each([
  [{ ...BARRIER, monitoring: "continuous", rebate: 1 }, "pathwise"],
  [{ ...BARRIER, monitoring: "continuous" }, "likelihood-ratio"],
])("refuses a method that is unsound for %j", (product, greekMethod) =>
  expect(run({ product, greekMethod })).rejects.toThrow(refusal("invalid-argument", "greekMethod")),
);

test.each([1e-5, 1e-7, 1e-12])("at a volatility of %d, the vega at the money is spot / √(2π)", async (volatility) => {
  const result = await run({ model: { ...MARKET, rate: 0, volatility }, product: CALL, greeks: ["vega"] });
  expectGreeks(result, { vega: 100 / Math.sqrt(2 * Math.PI) }, 0.002);
});

test("a Greek whose samples differ by rounding alone has a warning", async () => {
  const result = await run({ product: { ...CALL, strike: 20 }, greeks: ["rho"], paths: 1e4 });
  expect(result.greeks.rho.value).toBeCloseTo(20 * Math.exp(-0.05), 8);
  expect(warningCodes(result)).toEqual(["replications-agree"]);
});
