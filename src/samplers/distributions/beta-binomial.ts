import * as v from "valibot";
import { exp, log } from "../../numerics/elementary.js";
import { logBetaKernel } from "../../numerics/incomplete-beta.js";
import { binomialLogMass } from "../../numerics/log-gamma.js";
import { runningSums } from "../../numerics/running-sum.js";
import { fromLower, fromUpper } from "../../numerics/tails.js";
import { real, whole } from "../../validation/fields.js";
import { defineCount } from "./parts/counts.js";
import { type Definition, lazy } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";

export const betaBinomialSchema = v.strictObject({
  /** From 0 to 1e6. */
  n: whole({ min: 0, max: 1e6 }),
  /** From 1e-12 to 1e12. */
  alpha: real({ min: 1e-12, max: 1e12 }),
  /** From 1e-12 to 1e12. */
  beta: real({ min: 1e-12, max: 1e12 }),
  ...methodFields,
});

export type BetaBinomialOptions = v.InferInput<typeof betaBinomialSchema>;

/** Masses follow from their neighbours for this long, before one is found afresh to shed the rounding. */
const RUN = 32;

function defineBetaBinomial(n: number, a: number, b: number): Definition {
  // By Bayes' rule the mass is likelihood · prior / posterior at any chance. At the posterior mean none of them is tiny.
  const logPdf = (k: number): number => {
    const [p, q] = [(a + k) / (a + b + n), (b + (n - k)) / (a + b + n)];
    return binomialLogMass(k, n - k, p, q) + logBetaKernel(a, b, p, q) - logBetaKernel(a + k, b + (n - k), p, q);
  };
  const masses = lazy(() => {
    let logMass = 0;
    return new Float64Array(n + 1).map((_, k) => {
      logMass = k % RUN === 0 ? logPdf(k) : logMass + log(((n - k + 1) * (a + (k - 1))) / (k * (b + (n - k))));
      return exp(logMass);
    });
  });
  const sums = lazy(() => [runningSums(masses()), runningSums(masses().toReversed())]);
  const mean = (n * a) / (a + b);
  return defineCount({
    support: [0, n],
    logPdf,
    tails(k) {
      const [lower, upper] = [sums()[0][k], sums()[1][n - k - 1]];
      return lower < upper ? fromLower(lower) : fromUpper(upper);
    },
    mode: Math.round(mean),
    list: ([min, max]) => ({ first: min, masses: masses().subarray(min, max + 1) }),
    moments: { mean, variance: (mean * (b / (a + b)) * (a + b + n)) / (a + b + 1) },
    draw: ({ wasm }, stream, out, count) => wasm.fillBetaBinomial(stream, out, count, n, a, b),
  });
}

/** The number of successes in `n` trials whose common chance is a beta draw. */
export function betaBinomial(options: BetaBinomialOptions): Distribution {
  return createDistribution("betaBinomial", betaBinomialSchema, options, ({ n, alpha, beta }) =>
    defineBetaBinomial(n, alpha, beta),
  );
}
