// The market and the contracts that the pricing suites share.
import { price } from "wasmonte";
import { local } from "./harness.js";

export const FIXINGS = 64;
export const MARKET = { type: "black-scholes", spot: 100, rate: 0.05, dividend: 0, volatility: 0.2 };
export const ASIAN = { type: "asian", right: "call", strike: 100, maturity: 1, fixings: FIXINGS };
export const ONE_THREAD = { workers: 0 };

/** `price` on one thread, which does `units` units of work. The job defaults to the Asian. */
export function pricing(name, units, job) {
  return local(name, units, () => () => price({ model: MARKET, product: ASIAN, seed: 1, ...job }, ONE_THREAD));
}

/** A step of the Asian: the unit that other steps are measured in. */
export function asianStep(name, job) {
  const paths = 1 << 15;
  return pricing(name, paths * FIXINGS, { paths, ...job });
}
