import { readFileSync } from "node:fs";
import { price, priceBook } from "wasmonte";
import { local } from "../harness.js";
import { ASIAN, asianStep, FIXINGS as STEPS, ONE_THREAD } from "../pricing.js";

const { market } = JSON.parse(readFileSync(new URL("../../test/fixtures/market.json", import.meta.url), "utf8"));
const CALL = { type: "european", right: "call", strike: 100, maturity: 1 };
const LOCAL = { type: "local-volatility", spot: 100, rate: 0.05 };

const times = [0, 0.25, 0.5, 1];
const spots = Array.from({ length: 30 }, (_, i) => 100 * Math.exp(0.3 * Math.sinh((i - 15) / 8)));
const values = times.map((time) => spots.map((spot) => 0.2 * (spot / 100) ** -0.4 + 0.01 * time));
const GRID = { ...LOCAL, volatility: { times, spots, values } };
const IMPLIED = { ...LOCAL, impliedVolatility: market.underlyings.AAA.impliedVolatility };

function step(name, model, product, asianSteps) {
  const ours = asianStep("wasmonte", { model, product, steps: STEPS });
  return { name, unit: "step", ours, peers: [[asianStep("our Asian step"), asianSteps && 1 / asianSteps]] };
}

/** A spot that no run has had, since a fitted surface is kept. */
let fits = 0;
const newSpot = () => 100 + 1e-9 * ++fits;
const NO_PATHS = { paths: 2, steps: 1, seed: 1 };

function fitSurface() {
  const underlyings = { BBB: { ...market.underlyings.BBB, spot: newSpot() } };
  return price({ market: { ...market, underlyings }, underlying: "BBB", product: CALL, ...NO_PATHS }, ONE_THREAD);
}

const trades = Array.from({ length: 10_000 }, (_, i) => ({
  underlying: `U${i % 50}`,
  product: { ...CALL, strike: 80 + (i % 41), maturity: `2027-${String(3 + (i % 7)).padStart(2, "0")}-19` },
}));

function resolveBook() {
  const names = Array.from({ length: 50 }, (_, i) => [`U${i}`, { ...market.underlyings.BBB, spot: newSpot() }]);
  return priceBook({ market: { ...market, underlyings: Object.fromEntries(names) }, trades, ...NO_PATHS }, ONE_THREAD);
}

export default [
  step("step on a 4×30 local-volatility grid", GRID, CALL, 1.7),
  step("step on that grid, with an Asian's average", GRID, ASIAN),
  step("step under a surface of implied volatilities", IMPLIED, CALL, 1.5),
  step("step under that surface, with an Asian's average", IMPLIED, ASIAN),
  {
    name: "local volatility from 56 implied volatilities, with dividends",
    unit: "surface",
    ours: local("wasmonte", 1, () => fitSurface),
    peers: [],
  },
  {
    name: "10,000 dated trades on 50 implied surfaces, paths aside",
    unit: "trade",
    ours: local("wasmonte", trades.length, () => resolveBook),
    peers: [],
  },
];
