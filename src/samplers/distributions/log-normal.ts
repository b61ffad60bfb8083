import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { exp, expm1, log, square } from "../../numerics/elementary.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { defineNormal } from "./normal.js";
import { type Change, changed } from "./parts/change.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";

const meanField = real({ min: -200, max: 200 });
const sdField = real({ min: 1e-12, max: 25 });

export const logNormalSchema = v.strictObject({
  /** The mean of the logarithm, within ±200. Default: 0. */
  meanLog: v.optional(meanField, 0),
  /** The standard deviation of the logarithm, from 1e-12 to 25. Default: 1. */
  sdLog: v.optional(sdField, 1),
  ...methodFields,
});

export type LogNormalOptions = v.InferInput<typeof logNormalSchema>;

const EXPONENTIATION: Change = {
  forward: exp,
  backward: log,
  logSlope: (x) => -log(x),
  block: ({ wasm }, block, count) => wasm.expBlock(block, block, count),
};

/**
 * The distribution of exp(X) for a normal X.
 * `logNormal.draw(rng, meanLog, sdLog)` makes one draw and builds nothing.
 */
export function logNormal(options: LogNormalOptions = {}): Distribution {
  return createDistribution("logNormal", logNormalSchema, options, ({ meanLog, sdLog }) =>
    changed(defineNormal(meanLog, sdLog), EXPONENTIATION, () => {
      const spread = square(sdLog);
      return { mean: exp(meanLog + spread / 2), variance: exp(2 * (meanLog + spread)) * -expm1(-spread) };
    }),
  );
}

/** `logNormal({ meanLog, sdLog }).sample(rng)` with nothing built, for parameters that change with each draw. */
logNormal.draw = (rng: Rng, meanLog = 0, sdLog = 1): number => {
  if (!(meanField.accepts(meanLog) && sdField.accepts(sdLog)))
    parseOptions(logNormalSchema, { meanLog, sdLog }, "logNormal");
  return kernel().wasm.drawLogNormal(streamOf(rng), meanLog, sdLog);
};
