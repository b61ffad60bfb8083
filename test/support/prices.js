import { expect } from "vitest";

export const MARKET = { type: "black-scholes", spot: 100, rate: 0.05, dividend: 0, volatility: 0.2 };
export const CALL = { type: "european", right: "call", strike: 100, maturity: 1 };
export const ASIAN = { ...CALL, type: "asian", fixings: 12 };
export const BARRIER = { ...CALL, type: "barrier", knock: "up-and-out", barrier: 130, monitoring: 12 };
// From `fixtures/prices.json`.
export const CALL_VALUE = 10.45058357;
export const ASIAN_VALUE = 6.15604059;
export const BARRIER_VALUE = 4.26026439;

export const INLINE = { workers: 0 };

/** Within four standard errors, and with an error small enough for that to mean something. */
export function expectNear({ value, stdError }, expected, { slack = 0, maxError = 0.01 * Math.abs(expected) } = {}) {
  expect(Math.abs(value - expected)).toBeLessThanOrEqual(4 * stdError + slack);
  expect(stdError).toBeLessThanOrEqual(maxError);
}

export function warningCodes({ warnings }) {
  return warnings.map(({ code }) => code);
}
