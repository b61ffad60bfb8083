// What the tests of fit share: the CDF under test turns the values into uniforms.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import { field } from "../../validation/fields.js";
import { checkUniforms, checkValues } from "./test-result.js";

export const fitSchema = v.strictObject({
  /** The continuous CDF that the values should follow. Default: uniform on [0, 1]. */
  cdf: v.optional(field<(x: number) => number>({ kinds: [], expected: "a function" }, (f) => typeof f === "function")),
});

/** The distribution that a test of fit compares with. */
export type FitTestOptions = v.InferInput<typeof fitSchema>;

/** A copy of the values that is uniform if they follow the distribution. */
export function toUniforms(values: ArrayLike<number>, least: number, { cdf }: FitTestOptions): Float64Array {
  (cdf ? checkValues : checkUniforms)(values, least);
  if (!cdf) return Float64Array.from(values);
  return Float64Array.from(values, (x) => {
    const u = cdf(x);
    if (typeof u !== "number" || !(u >= 0 && u <= 1)) throw invalid(`cdf(${x})`, u, "a number from 0 to 1");
    return u;
  });
}
