import { invalid } from "../../errors.js";
import type { Numbers } from "../../validation/fields.js";
import { copyNumbers } from "../../validation/numbers.js";

/** Sums and differences of ten million such numbers are still finite. */
export const VALUE_RANGE = { min: -1e300, max: 1e300 };

/** A checked copy of weights: none negative, and not all zero. */
export function copyWeights(list: Numbers, name: string): Float64Array {
  const weights = copyNumbers(list, name, { min: 0, max: VALUE_RANGE.max });
  if (!weights.some((weight) => weight > 0)) throw invalid(name, list, "a list with at least one positive entry");
  return weights;
}

export function checkLength(list: ArrayLike<unknown>, name: string, length: number, reason: string): void {
  if (list.length !== length) throw invalid(`${name}.length`, list.length, `${length}, ${reason}`);
}

export function isRising(values: Float64Array): boolean {
  return values.every((value, i) => i === 0 || value >= values[i - 1]);
}
