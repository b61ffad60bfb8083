import { describe, expect, test } from "vitest";
import { closedForm, price, priceBook } from "../../../src/index.js";
import { fixture } from "../../support/fixtures.js";
import { CALL, expectNear, INLINE, warningCodes } from "../../support/prices.js";
import { refusal } from "../../support/refusal.js";

const RATE = 0.03;
const TIMES = [0.25, 0.5, 1];
const STRIKES = [70, 80, 85, 90, 95, 100, 105, 110, 120, 135];

/** Gatheral and Jacquier's (2014) surface, which is free of arbitrage. */
function ssvi(strike, time, { level = 0.22, rho = -0.6, eta = 0.7 } = {}) {
  const theta = level * level * time;
  const x = (eta / Math.sqrt(theta * (1 + theta))) * (Math.log(strike / 100) - RATE * time);
  return Math.sqrt((theta / 2 / time) * (1 + rho * x + Math.sqrt((x + rho) ** 2 + 1 - rho * rho)));
}

const surface = (change = () => 0, more = {}) => ({
  times: TIMES,
  strikes: STRIKES,
  values: TIMES.map((time, i) => STRIKES.map((strike, j) => ssvi(strike, time) + change(i, j))),
  ...more,
});
const modelOf = (impliedVolatility, more) => ({
  type: "local-volatility",
  spot: 100,
  rate: RATE,
  impliedVolatility,
  ...more,
});
const quickly = (quotes) => price({ model: modelOf(quotes), product: CALL, paths: 2, steps: 1, seed: 1 }, INLINE);

/** Expects the quotes of one expiry that lie within two standard deviations to come back within 10 basis points. */
async function expectRepriced(model, row, volatilities = model.impliedVolatility.values[row]) {
  const { times, strikes } = model.impliedVolatility;
  const maturity = times[row];
  const paid = (model.dividends ?? []).filter(({ time }) => time <= maturity);
  const spot = paid.reduce((left, { time, amount }) => left - amount * Math.exp(-RATE * time), 100);
  const quotes = (strikes[row].length ? strikes[row] : strikes)
    .map((strike, j) => ({ strike, volatility: volatilities[j] }))
    .filter(({ strike, volatility }) => Math.log(strike / spot) ** 2 < 4 * volatility ** 2 * maturity)
    .map(({ strike, volatility }) => ({
      volatility,
      product: { type: "european", right: strike < spot ? "put" : "call", strike, maturity },
    }));
  expect(quotes.length).toBeGreaterThan(2);
  const trades = quotes.map(({ product }) => ({ model, product }));
  const book = await priceBook({ trades, paths: 1 << 17, sampling: "sobol", seed: 1 }, INLINE);
  quotes.forEach(({ product, volatility }, i) => {
    const black = (by) =>
      closedForm({ model: { type: "black-scholes", spot, rate: RATE, volatility: volatility + by }, product });
    const basisPoint = black(1e-4) - black(0);
    expect(Math.abs(book.trades[i].value - black(0)) / basisPoint).toBeLessThan(10);
    expect(book.trades[i].stdError / basisPoint).toBeLessThan(2.5);
  });
}

describe("default steps reprice", () => {
  test("ragged quotes with gaps, and cash dividends", async () => {
    const strikes = [[88, 94, 100, 104, 109], STRIKES, [60, 75, 90, 100, 115, 140]];
    const values = TIMES.map((time, i) => strikes[i].map((strike) => (strike === 95 ? null : ssvi(strike, time))));
    const dividends = [0.1, 0.5, 0.8].map((time) => ({ time, amount: 2 }));
    for (const row of [0, 1, 2]) await expectRepriced(modelOf({ times: TIMES, strikes, values }, { dividends }), row);
  });

  test("a steep skew, which takes more steps", async () => {
    const values = TIMES.map((time) =>
      STRIKES.map((strike) => ssvi(strike, time, { level: 0.16, rho: -0.8, eta: 1.3 })),
    );
    await expectRepriced(modelOf(surface(undefined, { values })), 1);
  });

  test("quotes with 10 basis points of noise", async () => {
    await expectRepriced(modelOf(surface((i, j) => 1e-3 * Math.sin(7 * i + 11 * j * j))), 2);
  });
});

describe("static arbitrage", () => {
  const BUTTERFLY = (i, j) => (i === 2 && j === 5 ? 0.03 : 0);

  test.each([
    ["a butterfly of values[2][4], values[2][5], values[2][6]", BUTTERFLY],
    ["a calendar spread of", (i) => (i === 1 ? -0.08 : 0)],
    ["a call spread of values[0][8], values[0][9]", (i, j) => (i === 0 && j === 9 ? 0.2 : 0)],
    ["a put spread of values[0][0], values[0][1]", (i, j) => (i === 0 && j === 0 ? 0.2 : 0)],
  ])("is refused as %s", (fault, change) =>
    expect(quickly(surface(change))).rejects.toThrow(refusal("invalid-argument", fault)),
  );

  test("is repaired on request, mostly at the quote at fault, and the repair is what is priced", async () => {
    const quotes = surface(BUTTERFLY, { repair: true });
    const result = await quickly(quotes);
    expect(warningCodes(result)).toContain("surface-repaired");
    const repaired = [...quotes.values[2]];
    for (const { field, quoted, repaired: volatility } of result.repairs) {
      const column = Number(/^model\.impliedVolatility\.values\[2\]\[(\d)\]$/.exec(field)[1]);
      expect(quoted).toBe(quotes.values[2][column]);
      expect(Math.abs(volatility - ssvi(STRIKES[column], 1))).toBeLessThan(0.005);
      repaired[column] = volatility;
    }
    await expectRepriced(modelOf(quotes), 2, repaired);
  });

  test("a repair leaves a sound surface alone", async () => {
    expect((await quickly(surface(undefined, { repair: true }))).repairs).toBeUndefined();
  });

  test("any quotes at all can be repaired", async () => {
    for (let seed = 1; seed <= 12; seed++) {
      const values = TIMES.map((_, i) =>
        STRIKES.map((_, j) => 0.3 * (seed / 2) ** Math.sin(seed * (5 * i + 3 * j * j))),
      );
      const { value, repairs = [] } = await quickly(surface(undefined, { values, repair: true }));
      expect([value, ...repairs.map(({ repaired }) => repaired)].every(Number.isFinite)).toBe(true);
    }
  });
});

test.each([
  [{ values: [[0.2]] }, "impliedVolatility.values.length must be 3"],
  [{ values: TIMES.map(() => STRIKES.map(() => 20)) }, "impliedVolatility.values[0][0]"],
  [{ strikes: STRIKES.map((strike) => strike / 100) }, "strikes are prices"],
  [{ times: [-3, -2, 0] }, "expires after today"],
])("refuses %j", (more, message) =>
  expect(quickly(surface(undefined, more))).rejects.toThrow(refusal("invalid-argument", message)),
);

test("a vanilla's Greeks are Black's, since its quote keeps its strike and its expiry", async () => {
  const job = { product: { ...CALL, maturity: 0.5 }, paths: 1 << 14, sampling: "sobol", seed: 1 };
  const greeks = ["delta", "gamma", "vega", "rho", "theta"];
  const black = { type: "black-scholes", spot: 100, rate: RATE, volatility: ssvi(100, 0.5) };
  const [ours, exact] = await Promise.all(
    [modelOf(surface()), black].map((model) => price({ ...job, model, greeks }, INLINE)),
  );
  for (const name of greeks) {
    const { value, stdError } = ours.greeks[name];
    expect(Math.abs(value - exact.greeks[name].value), name).toBeLessThan(0.01 * Math.abs(value) + 4 * stdError);
    expect(stdError, name).toBeLessThan(0.04 * Math.abs(value));
  }
});

// At two years many paths are beyond the outer strikes.
test.each([
  ["AAA-91-90", 0, 5],
  ["BBB-730-100", 3, 7],
])("the vega of %s sits at its own node, and adds up to Black's", async (id, row, column) => {
  const { market, trades } = fixture("market");
  const { trade, vega } = trades.find((each) => each.trade.id === id);
  const { underlying, product } = trade;
  const surfacePath = `market.underlyings.${underlying}.impliedVolatility`;
  const job = { market, underlying, product, paths: 1 << 16, seed: 1, sensitivities: [surfacePath] };
  const nodes = Object.entries((await price(job, INLINE)).sensitivities);
  expect(nodes.reduce((sum, [, { value }]) => sum + value, 0) / vega).toBeCloseTo(1, 1);
  for (const [key, { value, stdError }] of nodes) {
    const own = key === `${surfacePath}.values[${row}][${column}]`;
    // Euler's last steps blur the strike, which hands a little of the vega to its neighbours.
    const slack = key.includes(`values[${row}]`) ? 0.1 : 0.01;
    expectNear({ value: value / vega, stdError: stdError / vega }, Number(own), { slack, maxError: 0.2 });
  }
});

test.each([
  ["uneven", [40, 70, 90, 97, 100, 101, 108, 150, 400]],
  ["crowded", [1e-3, 90, 99.99, 99.995, 100, 100.001, 100.002, 110, 1e6]],
])("a grid with %s knots gives the paths of the same surface as an expression", async (_, spots) => {
  const lines = [0, 1].map((line) => spots.map((_, j) => 0.2 + 0.1 * Math.sin(3 * j + line)));
  const smile = (line) =>
    spots.slice(1).reduce((text, high, j) => {
      const share = `(min(max(S, ${spots[j]}), ${high}) - ${spots[j]}) / ${high - spots[j]}`;
      return `${text} + (${line[j + 1] - line[j]}) * ${share}`;
    }, `${line[0]}`);
  const later = "min(max((t - 0.3) / 0.4, 0), 1)";
  const text = `(1 - ${later}) * (${smile(lines[0])}) + ${later} * (${smile(lines[1])})`;
  const product = { ...CALL, type: "barrier", knock: "down-and-out", barrier: 80, monitoring: "continuous" };
  const [grid, expression] = await Promise.all(
    [{ times: [0.3, 0.7], spots, values: lines }, text].map((volatility) =>
      price({ model: modelOf(undefined, { volatility }), product, paths: 4001, steps: 5, seed: 1 }, INLINE),
    ),
  );
  expect(grid.value).toBeCloseTo(expression.value, 8);
});
