import * as v from "valibot";
import { atan2, log, tan } from "../../numerics/elementary.js";
import { located } from "./parts/change.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { logHypot1 } from "./parts/logs.js";
import { symmetric, defineSymmetric } from "./parts/symmetric.js";

export const cauchySchema = v.strictObject({
  ...locationScaleFields,
  ...methodFields,
});

export type CauchyOptions = v.InferInput<typeof cauchySchema>;

function defineStandard(): Definition {
  return defineSymmetric(
    symmetric(
      (z) => -log(Math.PI) - 2 * logHypot1(z),
      (z) => atan2(1, z) / Math.PI,
    ),
    (u) => (u < 0.25 ? -1 / tan(Math.PI * u) : tan(Math.PI * (u - 0.5))),
    ({ wasm }, block, count) => wasm.cauchyQuantiles(block, count),
    NaN,
  );
}

/** Cauchy's distribution, with density 1 / (π(1 + z²)) for z = (x − location) / scale. */
export function cauchy(options: CauchyOptions = {}): Distribution {
  return createDistribution("cauchy", cauchySchema, options, (placement) => located(defineStandard(), placement));
}
