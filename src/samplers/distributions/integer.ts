import * as v from "valibot";
import { log } from "../../numerics/elementary.js";
import type { Tails } from "../../numerics/tails.js";
import { whole } from "../../validation/fields.js";
import type { Bounds, Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { MAX_COUNT, methodFields, orderedBounds } from "./parts/fields.js";

export const integerSchema = v.strictObject({
  /** Within ±1e15. */
  min: whole({ min: -MAX_COUNT, max: MAX_COUNT }),
  /** From `min` to 1e15. */
  max: whole({ min: -MAX_COUNT, max: MAX_COUNT }),
  ...methodFields,
});

export type IntegerOptions = v.InferInput<typeof integerSchema>;

function defineInteger(support: Bounds): Definition {
  const [min, max] = support;
  const size = max - min + 1;
  const tails = (k: number): Tails => ({ lower: (k - min + 1) / size, upper: (max - k) / size });
  return {
    support,
    discrete: true,
    tails,
    logPdf: () => -log(size),
    pdf: () => 1 / size,
    quantile({ lower }) {
      // The product may round up past a whole number.
      const k = min - 1 + Math.ceil(lower * size);
      return tails(k - 1).lower >= lower ? k - 1 : k;
    },
    moments: () => ({ mean: (min + max) / 2, variance: ((size - 1) * (size + 1)) / 12 }),
    inversion:
      ([from, to] = support) =>
      ({ wasm }, uniforms, out, count) => {
        wasm.affineBlock(uniforms, out, count, to - from + 1, 0);
        wasm.ceilDraws(out, count);
        wasm.affineBlock(out, out, count, 1, from - 1);
        wasm.clampDraws(out, count, from, to);
      },
    draw: ({ wasm }, stream, out, count) => wasm.fillBelow(stream, out, count, min, size, 0),
  };
}

/** The whole numbers from `min` to `max`, both included, with equal chances. */
export function integer(options: IntegerOptions): Distribution {
  return createDistribution("integer", integerSchema, options, (ends) =>
    defineInteger(orderedBounds("integer", ends, true)),
  );
}
