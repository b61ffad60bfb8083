import { invalid } from "../errors.js";
import type { Numbers } from "./fields.js";
import { checkNumbers } from "./numbers.js";

/** The sum of ten million such weights is still finite. */
const WEIGHT_RANGE = { min: 0, max: 1e300 };

/** Checks that no weight is negative and that not all are zero. Returns how many are positive. */
export function checkWeights(list: Numbers, name: string): number {
  checkNumbers(list, name, WEIGHT_RANGE);
  let positive = 0;
  for (let i = 0; i < list.length; i++) if (list[i] > 0) positive++;
  if (positive === 0) throw invalid(name, list, "a list with at least one positive entry");
  return positive;
}

export function checkLength(list: ArrayLike<unknown>, name: string, length: number, reason: string): void {
  if (list.length !== length) throw invalid(`${name}.length`, list.length, `${length}, ${reason}`);
}
