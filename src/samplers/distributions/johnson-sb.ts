import * as v from "valibot";
import { exp, log, log1p } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { defineNormal } from "./normal.js";
import { type Change, changed, located } from "./parts/change.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { logRatio } from "./parts/logs.js";
import { momentsOfQuantile } from "./parts/quadrature.js";

export const johnsonSBSchema = v.strictObject({
  /** The skew, within ±10. */
  gamma: real({ min: -10, max: 10 }),
  /** The shape, from 0.1 to 1,000. */
  delta: real({ min: 0.1, max: 1000 }),
  ...locationScaleFields,
  ...methodFields,
});

export type JohnsonSBOptions = v.InferInput<typeof johnsonSBSchema>;

const LOGISTIC: Change = {
  forward: (s) => 1 / (1 + exp(-s)),
  backward: (z) => logRatio(Math.min(z, 1), Math.max(1 - z, 0)),
  logSlope: (z) => -log(z) - log1p(-z),
  block({ wasm }, block, count) {
    wasm.affineBlock(block, block, count, -1, 0);
    wasm.oddsToShares(block, count, 1);
  },
};

/** Johnson's bounded distribution: gamma + delta · log(z / (1 − z)) is standard normal, for z = (x − location) / scale. */
export function johnsonSB(options: JohnsonSBOptions): Distribution {
  return createDistribution("johnsonSB", johnsonSBSchema, options, ({ gamma, delta, ...placement }) => {
    const standard = changed(defineNormal(-gamma / delta, 1 / delta), LOGISTIC, (definition) =>
      momentsOfQuantile(definition.quantile),
    );
    return located(standard, placement);
  });
}
