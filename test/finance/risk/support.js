import { price } from "../../../src/index.js";
import { INLINE } from "../../support/prices.js";

/** A copy of `job` with `by` added to the number that a sensitivity's key names. */
function bumped(job, key, by) {
  const copy = structuredClone(job);
  const path = key.split(/[.[\]]+/).filter(Boolean);
  const parentOf = (steps) => steps.slice(0, -1).reduce((part, step) => part[step], copy);
  parentOf(path)[path.at(-1)] = (parentOf(path)[path.at(-1)] ?? 0) + by;
  if (path[1] === "correlation" && path.length === 4) parentOf([...path.slice(0, 2), path[3], ""])[path[2]] += by;
  return copy;
}

/** The central difference of `valueOf` on common random numbers. */
export async function differenceOf(job, key, step, valueOf = async (each) => (await price(each, INLINE)).value) {
  return ((await valueOf(bumped(job, key, step))) - (await valueOf(bumped(job, key, -step)))) / (2 * step);
}
