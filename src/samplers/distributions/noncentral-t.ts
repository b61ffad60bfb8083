import * as v from "valibot";
import { real } from "../../validation/fields.js";
import type { Sampler } from "../core/sampler.js";
import { createSampler } from "./parts/distribution.js";

export const noncentralTSchema = v.strictObject({
  /** The degrees of freedom, from 0.1 to 1e15. */
  df: real({ min: 0.1, max: 1e15 }),
  /** Within ±1e12. */
  noncentrality: real({ min: -1e12, max: 1e12 }),
});

export type NoncentralTOptions = v.InferInput<typeof noncentralTSchema>;

/** The distribution of (Z + noncentrality) / √(χ² / df). It offers draws alone. */
export function noncentralT(options: NoncentralTOptions): Sampler {
  return createSampler(
    "noncentralT",
    noncentralTSchema,
    options,
    ({ df, noncentrality }) =>
      ({ wasm }, stream, out, count) =>
        wasm.fillStudentT(stream, out, count, df, noncentrality),
  );
}
