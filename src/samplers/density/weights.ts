import type { Numbers } from "../../validation/fields.js";
import { checkWeights } from "../../validation/weights.js";

/** Sums and differences of ten million such numbers are still finite. */
export const VALUE_RANGE = { min: -1e300, max: 1e300 };

/** A checked copy of weights: none negative, and not all zero. */
export function copyWeights(list: Numbers, name: string): Float64Array {
  checkWeights(list, name);
  return new Float64Array(list);
}

export function isRising(values: Float64Array): boolean {
  return values.every((value, i) => i === 0 || value >= values[i - 1]);
}
