import * as v from "valibot";
import { invalid } from "../../errors.js";
import { square } from "../../numerics/elementary.js";
import { defineBump, logBump } from "./generalized-inverse-gaussian.js";
import { extend } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields, scaleField } from "./parts/fields.js";

export const inverseGaussianSchema = v.strictObject({
  /** From 1e-100 to 1e100. */
  mean: scaleField,
  /** From 1e-12 to 1e12 times `mean`, and from 1e-100 to 1e100. */
  shape: scaleField,
  ...methodFields,
});

export type InverseGaussianOptions = v.InferInput<typeof inverseGaussianSchema>;

/** The inverse Gaussian or Wald distribution, with variance mean³ / shape. */
export function inverseGaussian(options: InverseGaussianOptions): Distribution {
  return createDistribution("inverseGaussian", inverseGaussianSchema, options, ({ mean, shape }) => {
    const ratio = shape / mean;
    if (!(ratio >= 1e-12 && ratio <= 1e12))
      throw invalid(
        "inverseGaussian.shape",
        shape,
        `from 1e-12 to 1e12 times mean, which is ${mean}`,
        "limit-exceeded",
      );
    // The formula for the upper tail cancels, so the tails are integrated as the generalised distribution's are.
    return extend(defineBump(logBump(-0.5, ratio, mean)), {
      moments: () => ({ mean, variance: square(mean) / ratio }),
      draw({ wasm }, stream, out, count) {
        wasm.fillInverseGaussian(stream, out, count, ratio);
        wasm.affineBlock(out, out, count, mean, 0);
      },
    });
  });
}
