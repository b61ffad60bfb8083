import * as v from "valibot";
import { exp, log, log1p, square } from "../../numerics/elementary.js";
import { located } from "./parts/change.js";
import type { InPlace, Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { locationScaleFields, methodFields } from "./parts/fields.js";
import { softplus } from "./parts/logs.js";
import { symmetric, defineSymmetric } from "./parts/symmetric.js";

export const logisticSchema = v.strictObject({
  ...locationScaleFields,
  ...methodFields,
});

export type LogisticOptions = v.InferInput<typeof logisticSchema>;

const logOdds: InPlace = (kernel, block, count) => {
  const { wasm } = kernel;
  const logs = kernel.allocate(count);
  wasm.logBlock(block, logs, count);
  wasm.exponentialQuantiles(block, count);
  wasm.addScaledBlock(logs, block, count, 1);
};

function defineStandard(): Definition {
  return defineSymmetric(
    symmetric(
      (z) => -z - 2 * softplus(-z),
      (z) => exp(-z) / (1 + exp(-z)),
    ),
    (u) => (u < 0.25 ? log(u / (1 - u)) : log1p((2 * u - 1) / (1 - u))),
    logOdds,
    square(Math.PI) / 3,
  );
}

/** The logistic distribution, with distribution function 1 / (1 + exp(−z)) for z = (x − location) / scale. */
export function logistic(options: LogisticOptions = {}): Distribution {
  return createDistribution("logistic", logisticSchema, options, (placement) => located(defineStandard(), placement));
}
