import * as v from "valibot";
import { exp, expm1, log } from "../../numerics/elementary.js";
import { exponentiate } from "./parts/closed-form.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { checkTail, methodFields, powerField, scaleFields } from "./parts/fields.js";
import { gammaProductMoments } from "./parts/gamma-moments.js";
import { defineHazard } from "./parts/hazard.js";
import { logPower, logRatio, softplus } from "./parts/logs.js";

export const burrSchema = v.strictObject({
  /** From 0.1 to 1e6. */
  c: powerField,
  /** From 0.1 to 1e6. The upper tail falls as x^(−c · k). */
  k: powerField,
  ...scaleFields,
  ...methodFields,
});

export type BurrOptions = v.InferInput<typeof burrSchema>;

function defineBurr(c: number, k: number, scale: number): Definition {
  return defineHazard({
    start: 0,
    cumulative: (x) => k * softplus(c * logRatio(x, scale)),
    logRate: (x) => log((c * k) / scale) + logPower(logRatio(x, scale), c - 1) - softplus(c * logRatio(x, scale)),
    // log(e^y − 1) = y + log(1 − e^−y), which cannot overflow.
    inverse: (hazard) => scale * exp((hazard / k + log(-expm1(-hazard / k))) / c),
    block(kernel, block, count) {
      const { wasm } = kernel;
      const logs = kernel.allocate(count);
      wasm.affineBlock(block, logs, count, -1 / k, 0);
      wasm.expm1Draws(logs, count);
      wasm.affineBlock(logs, logs, count, -1, 0);
      wasm.logBlock(logs, logs, count);
      wasm.addScaledBlock(logs, block, count, k);
      exponentiate(kernel, block, count, 1 / (c * k), scale);
    },
    moments: () => gammaProductMoments(scale, [1, 1 / c], [k, -1 / c]),
  });
}

/** Burr's distribution XII, with upper tail (1 + (x / scale)^c)^−k. */
export function burr(options: BurrOptions): Distribution {
  return createDistribution("burr", burrSchema, options, ({ c, k, scale }) => {
    const definition = defineBurr(c, k, scale);
    checkTail("burr", definition, "Raise c or k.");
    return definition;
  });
}
