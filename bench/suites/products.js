import { price, priceBook } from "wasmonte";
import { local, python } from "../harness.js";
import { ASIAN, MARKET, ONE_THREAD, pricing } from "../pricing.js";

const PATHS = 1 << 16;
const GREEKS = ["delta", "gamma", "vega", "rho", "theta"];
const CALL = { type: "european", right: "call", strike: 100, maturity: 1 };
const EXERCISES = 60;

/** From QuantLib 1.29's QdFp engine. */
const AMERICAN_VALUE = 6.09037;
/** Twice this, and a bias of 0.02%, make 0.1%. */
const AMERICAN_ERROR = 0.0004 * AMERICAN_VALUE;

async function americanPut() {
  const product = { ...CALL, type: "american", right: "put" };
  const { value, stdError } = await price({ model: MARKET, product, paths: 12288, seed: 1 }, ONE_THREAD);
  if (stdError > AMERICAN_ERROR || Math.abs(value / AMERICAN_VALUE - 1) > 0.001)
    throw new Error(`The American put came out at ${value} ± ${stdError}.`);
}

function greeks(name, job) {
  return {
    name: `five Greeks of ${name}`,
    unit: "path",
    ours: pricing("wasmonte", job.paths, { ...job, greeks: GREEKS }),
    peers: [[pricing("our price alone", job.paths, job), 1 / 4]],
  };
}

const SMILE = "0.2 * (S / 100)^-0.5";
const BOOK_TRADES = 300;

function smileGrid(size) {
  const spots = Array.from({ length: size }, (_, i) => 40 + (160 * i) / size);
  const times = spots.map((_, i) => (2 * i) / size);
  return { times, spots, values: times.map(() => spots.map((spot) => 0.2 * Math.sqrt(100 / spot))) };
}

/** Each trade has a model object of its own, as the rows of a file do. */
function smileBook(name, volatility) {
  return local(name, BOOK_TRADES, () => {
    const trades = Array.from({ length: BOOK_TRADES }, (_, i) => ({
      model: { type: "local-volatility", spot: 100, rate: 0.05, volatility: structuredClone(volatility) },
      product: { ...CALL, strike: 80 + i / 10 },
    }));
    return () => priceBook({ trades, paths: PATHS / 4, seed: 1 }, ONE_THREAD);
  });
}

export default [
  {
    name: "300 trades on one 100 × 100 volatility grid",
    unit: "trade",
    ours: smileBook("wasmonte", smileGrid(100)),
    peers: [[smileBook("the same on a formula", SMILE), 1 / 1.5]],
  },
  {
    name: "Bermudan put, with the fit on an eighth as many paths",
    unit: "priced step",
    ours: pricing("wasmonte", PATHS * EXERCISES, {
      product: { ...CALL, type: "bermudan", right: "put", exercises: EXERCISES },
      paths: PATHS,
    }),
    peers: [[python("QuantLib", "pricing", "quantlib_bermudan", EXERCISES), 40]],
  },
  {
    name: "American put within 0.1%, with the fit",
    unit: "price",
    ours: local("wasmonte", 1, () => americanPut),
    peers: [[python("QuantLib, for the same standard error", "pricing", "quantlib_american", 32, AMERICAN_ERROR)]],
  },
  {
    name: "Asian written as an expression",
    unit: "path",
    ours: pricing("wasmonte", PATHS, {
      product: { type: "expression", payoff: "max(average - 100, 0)", maturity: 1, fixings: ASIAN.fixings },
      paths: PATHS,
    }),
    peers: [[pricing("our built-in Asian", PATHS, { paths: PATHS }), 1 / 1.5]],
  },
  greeks("the Asian", { paths: PATHS }),
  greeks("a European", { product: CALL, paths: 32 * PATHS }),
  greeks("a Heston European", {
    model: { type: "heston", spot: MARKET.spot, rate: 0.05, v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.5, rho: -0.7 },
    product: CALL,
    paths: PATHS / 4,
  }),
];
