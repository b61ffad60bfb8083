import * as v from "valibot";
import { log, sin, square } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { located } from "./parts/change.js";
import { type Definition, extend, lazy, type Probabilities } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { byPinv, plainVariable } from "./parts/numerical.js";
import { fallingArea, momentsOfQuantile } from "./parts/quadrature.js";
import { continuousQuantile } from "./parts/solve.js";
import { symmetric } from "./parts/symmetric.js";

export const vonMisesSchema = v.strictObject({
  /** In radians, within ±1,000. Default: 0. */
  mean: v.optional(real({ min: -1000, max: 1000 }), 0),
  /** The concentration, from 0 to 1e15. */
  kappa: real({ min: 0, max: 1e15 }),
  ...methodFields,
});

export type VonMisesOptions = v.InferInput<typeof vonMisesSchema>;

function defineCentred(kappa: number): Definition {
  const logHeight = (x: number): number => -2 * kappa * square(sin(x / 2));
  const area = lazy(() => 2 * fallingArea(logHeight, 0, Math.PI));
  const definition: Probabilities = extend(
    symmetric(
      (x) => logHeight(x) - log(area()),
      (x) => fallingArea(logHeight, x, Math.PI) / area(),
    ),
    {
      support: [-Math.PI, Math.PI],
    },
  );
  const quantile = continuousQuantile(definition, 0);
  return extend(definition, {
    quantile,
    moments: () => ({ mean: 0, variance: momentsOfQuantile(quantile).variance }),
    inversion: byPinv(definition.support, plainVariable(logHeight, 0)),
    draw: ({ wasm }, stream, out, count) => wasm.fillVonMises(stream, out, count, kappa),
  });
}

/** Von Mises' distribution of an angle from mean − π to mean + π, with a density in proportion to exp(kappa · cos(x − mean)). */
export function vonMises(options: VonMisesOptions): Distribution {
  return createDistribution("vonMises", vonMisesSchema, options, ({ mean, kappa }) =>
    located(defineCentred(kappa), { location: mean, scale: 1 }),
  );
}
