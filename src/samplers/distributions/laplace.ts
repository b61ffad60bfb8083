import * as v from "valibot";
import { exp, log } from "../../numerics/elementary.js";
import { located } from "./parts/change.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { symmetric, defineSymmetric } from "./parts/symmetric.js";

export const laplaceSchema = v.strictObject({
  ...locationScaleFields,
  ...methodFields,
});

export type LaplaceOptions = v.InferInput<typeof laplaceSchema>;

function defineStandard(): Definition {
  return defineSymmetric(
    symmetric(
      (z) => -z - Math.LN2,
      (z) => exp(-z) / 2,
    ),
    (u) => log(2 * u),
    ({ wasm }, block, count) => wasm.laplaceQuantiles(block, count),
    2,
  );
}

/** Laplace's distribution, with density exp(−|z|) / 2 for z = (x − location) / scale. */
export function laplace(options: LaplaceOptions = {}): Distribution {
  return createDistribution("laplace", laplaceSchema, options, (placement) => located(defineStandard(), placement));
}
