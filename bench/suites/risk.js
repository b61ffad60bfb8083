import { readFileSync } from "node:fs";
import { phoenix } from "../../examples/scripted-products.js";
import { python } from "../harness.js";
import { ASIAN, FIXINGS, MARKET, pricing } from "../pricing.js";

const PATHS = 100_000;
const CALL = { type: "european", right: "call", strike: 100, maturity: 1 };
const { market } = JSON.parse(readFileSync(new URL("../../test/fixtures/market.json", import.meta.url), "utf8"));
const times = Array.from({ length: FIXINGS }, (_, i) => (i + 1) / FIXINGS);
const BUCKETS = { ...MARKET, volatility: { times, values: times.map(() => MARKET.volatility) } };
const LADDER = Array.from({ length: 21 }, (_, i) => ({ spot: (i - 10) / 50 }));

function asPrices(name, job, risk, most) {
  const whole = { paths: PATHS, ...job };
  return {
    name,
    unit: "path",
    ours: pricing("wasmonte", whole.paths, { ...whole, ...risk }),
    peers: [[pricing("our price alone", whole.paths, whole), 1 / most]],
  };
}

const sensitivities = (name, job, most) => asPrices(`all sensitivities of ${name}`, job, { sensitivities: true }, most);

function liborGreeks(forwards) {
  const model = {
    type: "libor-market",
    forwards: new Array(forwards).fill(0.04),
    tenors: 0.25,
    volatility: 0.2,
    decorrelation: 0.1,
  };
  const product = { type: "swaption", right: "call", strike: 0.04, maturity: forwards / 4 - 1, end: forwards / 4 };
  return {
    name: `set-up of a LIBOR swaption's deltas and vegas, ${forwards} forwards`,
    unit: "job",
    ours: pricing("wasmonte", 1, { model, product, paths: 2, greeks: ["delta", "vega"] }),
    peers: [],
  };
}

export default [
  sensitivities("an Asian with 64 volatilities", { model: BUCKETS }, 3),
  sensitivities("a European", { product: CALL, paths: 20 * PATHS }, 3),
  sensitivities(
    "a European under an implied surface",
    { model: undefined, market, underlying: "AAA", product: CALL },
    3,
  ),
  sensitivities(
    "a European under a volatility grid",
    {
      model: {
        ...MARKET,
        type: "local-volatility",
        volatility: {
          times: [0, 0.5, 1],
          spots: [70, 85, 100, 115, 130],
          values: [0, 1, 2].map(() => [0.3, 0.25, 0.2, 0.18, 0.17]),
        },
      },
      product: CALL,
    },
    3,
  ),
  sensitivities(
    "a Heston European",
    {
      model: { type: "heston", spot: 100, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 },
      product: CALL,
    },
    4,
  ),
  sensitivities("the worst-of phoenix", phoenix, 4),
  {
    name: "gradient of an Asian by 64 volatilities",
    unit: "step",
    ours: pricing("wasmonte", PATHS * FIXINGS, { model: BUCKETS, paths: PATHS, sensitivities: true }),
    peers: ["threefry2x32", "rbg"].map((generator) => [
      python(`jax.grad, ${generator}`, "pricing", "jax_asian_gradient", generator),
      2.5,
    ]),
  },
  asPrices("ladder of 21 spots for the Asian", { product: ASIAN }, { scenarios: LADDER }, 8),
  asPrices("ladder of 21 spots for a European", { product: CALL, paths: 10 * PATHS }, { scenarios: LADDER }, 8),
  liborGreeks(60),
];
