import * as v from "valibot";
import { cosh, exp, expm1, sinh, square } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { defineNormal } from "./normal.js";
import { type Change, changed, located } from "./parts/change.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { asinh, logHypot1 } from "./parts/logs.js";

export const johnsonSUSchema = v.strictObject({
  /** The skew, within ±10. */
  gamma: real({ min: -10, max: 10 }),
  /** The shape, from 0.1 to 1,000. */
  delta: real({ min: 0.1, max: 1000 }),
  ...locationScaleFields,
  ...methodFields,
});

export type JohnsonSUOptions = v.InferInput<typeof johnsonSUSchema>;

const SINH: Change = {
  forward: sinh,
  backward: asinh,
  logSlope: (x) => -logHypot1(x),
  block: ({ wasm }, block, count) => wasm.sinhDraws(block, count),
};

function defineStandard(mean: number, sd: number): Definition {
  const spread = square(sd);
  return changed(defineNormal(mean, sd), SINH, () => ({
    mean: exp(spread / 2) * sinh(mean),
    variance: (expm1(spread) * (exp(spread) * cosh(2 * mean) + 1)) / 2,
  }));
}

/** Johnson's unbounded distribution: gamma + delta · asinh((x − location) / scale) is standard normal. */
export function johnsonSU(options: JohnsonSUOptions): Distribution {
  return createDistribution("johnsonSU", johnsonSUSchema, options, ({ gamma, delta, ...placement }) =>
    located(defineStandard(-gamma / delta, 1 / delta), placement),
  );
}
