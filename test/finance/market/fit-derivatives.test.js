import { expect, test } from "vitest";
import { fitSurface } from "../../../src/finance/market/implied/fit.js";
import { nearbySmiles, pullBack } from "../../../src/finance/market/implied/fit-derivatives.js";
import { quotedMarket } from "../../../src/finance/market/implied/quotes.js";
import { fixture } from "../../support/fixtures.js";

const { market } = fixture("market");
const surface = market.underlyings.BBB.impliedVolatility;
const terms = { spot: 100, rate: market.curves.USD, dividend: 0.01, dividends: [{ time: 0.36, amount: 1.5 }] };
const fit = fitSurface(quotedMarket(surface, terms));

/** A smooth function of every knot's volatility and place, which stands for a price. */
const weightOf = (slice, knot) => (1 + slice) * Math.exp(-(((knot - 6) / 3) ** 2));
const valueOf = (smiles) =>
  smiles
    .flatMap(({ knots, volatilities }, i) => volatilities.map((each, j) => weightOf(i, j) * (each + knots[j])))
    .reduce((a, b) => a + b);
const refitted = (...inputs) => valueOf(fitSurface(quotedMarket(...inputs)).fitted.map(({ smile }) => smile));
const raised = (row, column, by) => ({
  ...surface,
  values: surface.values.map((line, i) => line.map((value, j) => value + (i === row && j === column ? by : 0))),
});

test("the derivative by each quote is that of fitting again", () => {
  const byKnot = fit.fitted.map(({ smile }, i) => smile.knots.map((_, j) => weightOf(i, j)));
  const byQuote = pullBack(fit, byKnot);
  for (const [row, column] of [
    [0, 4],
    [1, 6],
    [2, 9],
    [3, 5],
  ]) {
    const slope = (refitted(raised(row, column, 1e-6), terms) - refitted(raised(row, column, -1e-6), terms)) / 2e-6;
    const at = fit.market.slices[row].quotes.findIndex((quote) => quote.column === column);
    expect(byQuote[row][at] / slope).toBeCloseTo(1, 2);
  }
});

test.each([
  ["spot", (by) => ({ spot: 100 + 100 * by })],
  ["dividend", (by) => ({ dividends: [{ time: 0.36, amount: 1.5 + 100 * by }] })],
  ["pillar", (by) => ({ rate: { ...terms.rate, zeroRates: terms.rate.zeroRates.with(1, 0.043 + by) } })],
])("the derivative by the %s is that of fitting again", (_, change) => {
  const slopeOf = (value, by) => (value({ ...terms, ...change(by) }) - value({ ...terms, ...change(-by) })) / (2 * by);
  const linear = slopeOf((moved) => valueOf(nearbySmiles(fit, surface, moved)), 1e-6);
  expect(linear / slopeOf((moved) => refitted(surface, moved), 2e-3)).toBeCloseTo(1, 2);
});
