import * as v from "valibot";
import { exp, expm1, log, square } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { defineNormal } from "./normal.js";
import { type Change, changed } from "./parts/change.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";

export const logNormalSchema = v.strictObject({
  /** The mean of the logarithm, within ±200. Default: 0. */
  meanLog: v.optional(real({ min: -200, max: 200 }), 0),
  /** The standard deviation of the logarithm, from 1e-12 to 25. Default: 1. */
  sdLog: v.optional(real({ min: 1e-12, max: 25 }), 1),
  ...methodFields,
});

export type LogNormalOptions = v.InferInput<typeof logNormalSchema>;

const EXPONENTIATION: Change = {
  forward: exp,
  backward: log,
  logSlope: (x) => -log(x),
  block: ({ wasm }, block, count) => wasm.expBlock(block, block, count),
};

/** The distribution of exp(X) for a normal X. */
export function logNormal(options: LogNormalOptions = {}): Distribution {
  return createDistribution("logNormal", logNormalSchema, options, ({ meanLog, sdLog }) =>
    changed(defineNormal(meanLog, sdLog), EXPONENTIATION, () => {
      const spread = square(sdLog);
      return { mean: exp(meanLog + spread / 2), variance: exp(2 * (meanLog + spread)) * -expm1(-spread) };
    }),
  );
}
