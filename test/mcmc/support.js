import { expect } from "vitest";
import { mcmc } from "../../src/index.js";
import { Z_LIMIT } from "../support/fit.js";

export const runChains = (options) => mcmc({ seed: 1, ...options }, { workers: 0 });

export const codesOf = ({ warnings }) => [...new Set(warnings.map(({ code }) => code))];

/** The error is bounded too, so that a wide one cannot pass for agreement. */
export function expectEstimate({ value, stdError }, exact, greatestError, label) {
  expect(stdError, label).toBeLessThan(greatestError);
  expect(Math.abs(value - exact), label).toBeLessThan(Z_LIMIT * stdError);
}

/** Runs chains, and checks the mean of each expression that is a key of `exact`. */
export async function expectMeans(options, exact, greatestError) {
  const outputs = Object.fromEntries(Object.keys(exact).map((text, i) => [`output${i}`, text]));
  const result = await runChains({ ...options, outputs });
  for (const [name, text] of Object.entries(outputs))
    expectEstimate(result.outputs[name], exact[text], greatestError, text);
  expect(result.warnings).toEqual([]);
  return result;
}
