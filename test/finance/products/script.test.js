import { describe, expect, test } from "vitest";
import { callableNote, cliquet, phoenix, tarf, varianceSwap } from "../../../examples/scripted-products.js";
import { closedForm, price, priceBook } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, CALL_VALUE, expectNear, INLINE, MARKET, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const REFERENCES = fixture("scripted-products");
const run = (job) => price({ model: MARKET, seed: 1, ...job }, INLINE);
const scripted = (events, terms) => ({
  type: "script",
  maturity: 1,
  events: events.map(([on, script]) => ({ on, script })),
  ...terms,
});
const STILL = { ...MARKET, rate: 0, volatility: 0 };

test.each(REFERENCES)("$value from $source", async ({ model, product, value, slack }) => {
  const paths = product.maturity > 2 ? 1 << 13 : undefined;
  expectNear(await run({ model, product, paths }), value, { slack });
});

describe("the examples", () => {
  test("the phoenix and the TARF are the references' contracts", async () => {
    for (const [i, example] of [phoenix, tarf].entries()) {
      const { model, product } = REFERENCES[i];
      expect((await run({ ...example, paths: 999 })).value).toBeCloseTo(
        (await run({ model, product, paths: 999 })).value,
        10,
      );
    }
  });

  test("the cliquet is twelve forward-starting call spreads", async () => {
    const { model } = cliquet;
    const [low, high] = [100, 105].map((strike) => closedForm({ model, product: { ...CALL, strike, maturity: 0.25 } }));
    expectNear(await run(cliquet), 12 * (low - high) * Math.exp(-0.03 * 2.75), { maxError: 0.03 });
  });

  test("the variance swap is worth the variance less the strike's", async () =>
    expectNear(await run({ ...varianceSwap, paths: 1 << 15 }), (400 - 361) * Math.exp(-0.03)));

  test("the callable note has the value of a lattice", async () => {
    const [steps, dt] = [4000, 2 / 4000];
    const up = Math.exp(0.2 * Math.sqrt(dt));
    const chance = (Math.exp(0.02 * dt) - 1 / up) / (up - 1 / up);
    const values = Float64Array.from(
      { length: steps + 1 },
      (_, k) => 2 + 100 * Math.min((100 * up ** (2 * k - steps)) / 90, 1),
    );
    for (let step = steps - 1; step >= 0; step--) {
      for (let k = 0; k <= step; k++) {
        const held = Math.exp(-0.03 * dt) * (chance * values[k + 1] + (1 - chance) * values[k]);
        values[k] = step > 0 && step % 500 === 0 ? 2 + Math.min(held, 100) : held;
      }
    }
    expectNear(await run(callableNote), values[0], { slack: 0.02, maxError: 0.02 });
  });
});

test("events at one time run in the order listed, though their counts round differently", async () => {
  const events = [
    [49, "n = n + 1"],
    [7, "pay n"],
    [49, "n = n + 100"],
  ];
  const { value, stdError } = await run({
    model: STILL,
    product: scripted(events, { maturity: 0.7, state: { n: 0 } }),
  });
  expect([value, stdError]).toEqual([101 * 7 * 28 - 700, 0]);
});

test("a later payment is discounted from its own time, outlives a stop, and moves with the rate", async () => {
  const product = scripted([[[0.5, 1], "pay 3 at t + lag; pay 5 at maturity; stop; pay 100"]], {
    constants: { lag: 1.5 },
  });
  const { value, greeks } = await run({ product, greeks: ["rho"], paths: 1000 });
  expect(value).toBeCloseTo(3 * Math.exp(-0.1) + 5 * Math.exp(-0.05), 12);
  expect(greeks.rho.value).toBeCloseTo(-6 * Math.exp(-0.1) - 5 * Math.exp(-0.05), 4);
});

test("under random rates a payment is discounted along its path", async () => {
  const model = { type: "hull-white", rate: 0.04, kappa: 0.1, volatility: 0.02 };
  expectNear(
    await run({ model, product: scripted([[1, "pay 100 at 10"]]), sampling: "sobol", paths: 1 << 14 }),
    100 * Math.exp(-0.4),
    { maxError: 0.01 },
  );
});

test("it has the built-in product's value on the same paths, alone or in a book on workers", async () => {
  const product = scripted([[1, "pay max(S - 100, 0)"]]);
  const alone = await run({ product, greeks: ["delta"] });
  expect(alone.value).toBeCloseTo((await run({ product: CALL })).value, 10);
  expectNear(alone.greeks.delta, 0.63683);
  expectNear(await run({ product, controlVariate: true }), CALL_VALUE, { maxError: 0.02 });
  const trades = [{ model: MARKET, product: CALL }, phoenix, { model: MARKET, product }];
  expect((await priceBook({ trades, seed: 1, paths: 5000 }, { workers: 2 })).trades[2].value).toBe(
    (await run({ product, paths: 5000 })).value,
  );
});

describe("rights", () => {
  // Andersen and Broadie (2004), table 1.
  test("a max call on two assets", async () => {
    const model = { ...MARKET, spot: [100, 100], dividend: 0.1, correlation: 0 };
    const product = scripted([[9, "exercise max(S_1, S_2) - 100"]], { maturity: 3 });
    expectNear(await run({ model, product }), 13.902, { slack: 0.07, maxError: 0.04 });
  });

  test("one in a branch is offered only there, and later payments stay where they belong", async () => {
    // Out of the money a put is never exercised, so offering it only in the money changes nothing.
    const { model, value } = REFERENCES[3];
    const product = scripted([[73, "if S < 40 { exercise 40 - S }"]]);
    expectNear(await run({ model, product }), value, { slack: 0.0025 * value, maxError: 0.005 });
    // With no volatility the best date is plain to see.
    const onlyLate = scripted([[4, "pay 1; if t > 0.6 { x = 10 - t; exercise x; pay 0.1 } else { pay 0.5 }"]]);
    expect((await run({ model: STILL, product: onlyLate })).value).toBeCloseTo(4 + 1 + 0.1 + 9, 12);
  });

  test("a policy sees the script's own variables", async () => {
    // Holding on pays the first fixing, so the right is worth max(first, 100), of which S at 1 says little.
    const product = scripted([
      [[0.1], "first = S"],
      [[1], "exercise 100"],
      [[1], "pay first"],
    ]);
    const model = { ...MARKET, rate: 0 };
    const exact = 100 + closedForm({ model, product: { ...CALL, maturity: 0.1 } });
    expectNear(await run({ model, product }), exact, { slack: 0.01, maxError: 0.02 });
  });

  test("none is left after a stop", async () => {
    const product = scripted([
      [[0.5], "if S < 100 { stop }"],
      [[1], "exercise 10"],
    ]);
    const digital = closedForm({ model: MARKET, product: { ...CALL, type: "digital", maturity: 0.5, payout: 10 } });
    expectNear(await run({ product }), digital * Math.exp(-0.025));
  });
});

describe("with a market", () => {
  const events = [
    { on: ["2026-09-01"], script: "initial = S" },
    {
      on: ["2026-12-01", "2027-03-01", "2027-06-01"],
      script: `if S >= 0.9 * initial { pay 2 * (1 + missed) at t + 7 / 365; missed = 0 } else { missed = missed + 1 }
               if S >= 1.1 * initial { pay 100 at t + 7 / 365; stop }`,
    },
    { on: 1, script: "pay min(100, 100 * S / initial)" },
  ];
  const NOTE = { type: "script", maturity: "2027-06-01", state: { missed: 0 }, events };
  const on = (valuationDate, fixings, product = NOTE) => {
    const market = {
      valuationDate,
      currency: "USD",
      curves: { USD: 0.05 },
      underlyings: { AAA: { spot: 100, volatility: 0.2, fixings } },
    };
    return price({ market, underlying: "AAA", product, paths: 4096, seed: 1 }, INLINE);
  };
  const START = { "2026-09-01": 98 };

  test("past events leave the state that would be written by hand", async () => {
    const byHand = {
      ...NOTE,
      state: { missed: 1, initial: 98 },
      events: [{ ...events[1], on: events[1].on.slice(1) }, events[2]],
    };
    const aged = await on("2027-01-04", { ...START, "2026-12-01": 80 });
    expect(aged.value).toBe((await on("2027-01-04", {}, byHand)).value);
    expect(aged.value).toBeGreaterThan((await on("2027-01-04", { ...START, "2026-12-01": 95 })).value + 1);
  });

  test("a payment that is fixed but not yet due is still owed, and a stopped trade needs no later fixings", async () => {
    const called = { ...START, "2026-12-01": 120 };
    expect((await on("2026-12-03", called)).value).toBeCloseTo(102 * Math.exp((-0.05 * 5) / 365), 10);
    const over = await on("2027-04-01", called);
    expect([over.value, warningCodes(over)]).toEqual([0, ["expired"]]);
    const afterMaturity = await on("2027-06-04", { ...START, "2026-12-01": 95, "2027-03-01": 80, "2027-06-01": 95 });
    expect(afterMaturity.value).toBeCloseTo(4 * Math.exp((-0.05 * 4) / 365), 10);
  });

  test("a missing fixing is named", () =>
    expect(on("2027-01-04", START)).rejects.toThrow(refusal("invalid-argument", /"AAA" has no fixing on 2026-12-01/)));

  test("t and a count of dates run from the start", async () => {
    const product = scripted([[5, "pay t"]], { start: "2026-10-01", maturity: "2027-10-01" });
    const expected = [2, 3, 4, 5].reduce((sum, k) => sum + (k / 5) * Math.exp(-0.05 * (k / 5 - 95 / 365)), 0);
    expect((await on("2027-01-04", {}, product)).value).toBeCloseTo(expected, 10);
  });
});

test.each([
  ["pay spot", {}, /events\[0\]\.script.*"spot".*line 1, column 5/],
  ["pay x; x = 1", {}, /"x" may not be set yet/],
  ["exercise x; x = 1", {}, /"x" may not be set yet/],
  ["S = 1", {}, /"S" cannot be set/],
  ["pay S_2", {}, /"S_2"/],
  ["x ~ normal(0, 1)", {}, /draw is not allowed/],
  ["output x = S", {}, /no outputs/],
  ["pay 1 at S", {}, /cannot depend on "S"/],
  ["pay 1 at 0.5", {}, /on the date t = 0.75/],
  ["for i in 1..2 { exercise S }", {}, /inside a loop/],
])("refuses %s", (script, terms, message) =>
  expect(run({ product: scripted([[4, script]], terms) })).rejects.toThrow(refusal("invalid-expression", message)),
);

test.each([
  [{ state: { t: 1 } }, "product.state.t"],
  [{ state: { a: 1 }, constants: { a: 1 } }, "product.state.a"],
  [{ start: -1 }, "product.start"],
  [{ events: [{ on: [2], script: "pay 1" }] }, "product.events[0].on[0]"],
  [{ events: [{ on: 1, scrpt: "pay 1" }] }, "product.events[0].scrpt"],
])("refuses %j", (terms, message) =>
  expect(run({ product: scripted([[4, "pay 1"]], terms) })).rejects.toThrow(refusal("invalid-argument", message)),
);

test.each([
  "w = min(S_1, S_2); pay (w == S_1) + (w == S_2)",
  "a = S_1/100; b = S_2/50; best = max(a, b); pay (a >= best) + (b - best >= 0)",
])("the extreme of several assets is exactly one of them: %s", async (script) => {
  const model = { type: "black-scholes", spot: [100, 90], rate: 0, volatility: 0.25, correlation: 0.5 };
  const product = { type: "script", maturity: 1, events: [{ on: 1, script }] };
  expect((await price({ model, product, paths: 1000, seed: 1 }, INLINE)).value).toBeCloseTo(1, 12);
});
