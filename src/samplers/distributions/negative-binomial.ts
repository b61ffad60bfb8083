import * as v from "valibot";
import { log1p } from "../../numerics/elementary.js";
import { incompleteBeta } from "../../numerics/incomplete-beta.js";
import { binomialLogMass } from "../../numerics/log-gamma.js";
import { real } from "../../validation/fields.js";
import { defineCount } from "./parts/counts.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { checkTail, MAX_COUNT, methodFields } from "./parts/fields.js";

export const negativeBinomialSchema = v.strictObject({
  /** From 1e-12 to 1e15. */
  successes: real({ min: 1e-12, max: MAX_COUNT }),
  /** The chance of a success, from 1e-13 to 1. Together they must keep the counts below 1e15. */
  p: real({ min: 1e-13, max: 1 }),
  ...methodFields,
});

export type NegativeBinomialOptions = v.InferInput<typeof negativeBinomialSchema>;

/** The number of failures before a number of successes, which need not be whole. */
export function negativeBinomial(options: NegativeBinomialOptions): Distribution {
  return createDistribution("negativeBinomial", negativeBinomialSchema, options, ({ successes, p }) => {
    const q = 1 - p;
    const mean = (successes * q) / p;
    const definition = defineCount({
      support: [0, p === 1 ? 0 : Infinity],
      logPdf: (k) => binomialLogMass(successes, k, p, q) - log1p(k / successes),
      tails: (k) => incompleteBeta(successes, k + 1, p),
      mode: Math.max(0, Math.floor(mean - q / p)),
      moments: { mean, variance: mean / p },
      draw: ({ wasm }, stream, out, count) => wasm.fillNegativeBinomial(stream, out, count, successes, q / p),
    });
    checkTail("negativeBinomial", definition, "Raise p, or lower successes.", MAX_COUNT);
    return definition;
  });
}
