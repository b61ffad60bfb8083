import { price } from "wasmonte";

await price({
  model: { type: "black-scholes", spot: 100, rate: 0.05, volatility: 0.2 },
  product: { type: "european", right: "call", strike: 100, maturity: 1 },
  paths: 10_000,
  seed: 1,
});
