import { readFileSync } from "node:fs";
import { calibrate, impliedVolatility } from "wasmonte";
import { local, python } from "../harness.js";

const { model: truth, quotes } = JSON.parse(
  readFileSync(new URL("../../test/fixtures/heston-quotes.json", import.meta.url)),
);
const model = { ...truth, v0: 0.1, kappa: 0.5, theta: 0.1, xi: 0.3, rho: 0 };

// QuantLib takes each quote as a volatility, and fits the price that it stands for.
const asVolatilities = quotes.map(({ product: { right, strike, maturity }, price }) => {
  const { spot, rate, dividend } = model;
  return { strike, maturity, volatility: impliedVolatility({ price, right, strike, maturity, spot, rate, dividend }) };
});

export default [
  {
    name: "Heston calibration to 25 quotes",
    unit: "fit",
    ours: local("wasmonte", 1, () => () => calibrate({ model, quotes })),
    peers: [
      [python("QuantLib", "pricing", "quantlib_calibration", JSON.stringify({ model, quotes: asVolatilities })), 3],
    ],
  },
];
