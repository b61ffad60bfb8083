import * as v from "valibot";
import { hypot, square } from "../../numerics/elementary.js";
import { erf, normalCdf, normalLogCdf, normalLogPdf } from "../../numerics/normal.js";
import { fromLower, fromUpper, swapped, type Tails } from "../../numerics/tails.js";
import { real } from "../../validation/fields.js";
import { located } from "./parts/change.js";
import { type Definition, extend, type Probabilities, WHOLE_LINE } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { byPinv, plainVariable } from "./parts/numerical.js";
import { fallingArea } from "./parts/quadrature.js";
import { continuousQuantile } from "./parts/solve.js";

export const skewNormalSchema = v.strictObject({
  /** The skew, within ±1e6. At 0 the distribution is normal. */
  shape: real({ min: -1e6, max: 1e6 }),
  ...locationScaleFields,
  ...methodFields,
});

export type SkewNormalOptions = v.InferInput<typeof skewNormalSchema>;

/** The tails for a shape ≥ 0. Only the short one is integrated: the long one is the half normal's, less that. */
function rightSkewedTails(shape: number, z: number): Tails {
  const logPdf = (t: number): number => Math.LN2 + normalLogPdf(t) + normalLogCdf(shape * t);
  const short = fallingArea(logPdf, -Math.abs(z), -Infinity);
  if (z <= 0) return fromLower(short);
  const lower = erf(z * Math.SQRT1_2) + short;
  return lower < 0.5 ? fromLower(lower) : fromUpper(Math.max(0, 2 * normalCdf(-z) - short));
}

function defineStandard(shape: number): Definition {
  const mean = (Math.sqrt(2 / Math.PI) * shape) / hypot(1, shape);
  const definition: Probabilities = {
    support: WHOLE_LINE,
    logPdf: (z) => Math.LN2 + normalLogPdf(z) + normalLogCdf(shape * z),
    tails: (z) => (shape < 0 ? swapped(rightSkewedTails(-shape, -z)) : rightSkewedTails(shape, z)),
  };
  return extend(definition, {
    quantile: continuousQuantile(definition, mean),
    moments: () => ({ mean, variance: 1 - square(mean) }),
    inversion: byPinv(WHOLE_LINE, plainVariable(definition.logPdf, mean)),
    draw: ({ wasm }, stream, out, count) => wasm.fillSkewNormal(stream, out, count, shape),
  });
}

/** Azzalini's skew normal distribution, with density 2 φ(z) Φ(shape · z) for z = (x − location) / scale. */
export function skewNormal(options: SkewNormalOptions): Distribution {
  return createDistribution("skewNormal", skewNormalSchema, options, ({ shape, ...placement }) =>
    located(defineStandard(shape), placement),
  );
}
