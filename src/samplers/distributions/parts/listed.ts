import { square } from "../../../numerics/elementary.js";
import { runningSums } from "../../../numerics/running-sum.js";
import type { Listing, MeanAndVariance } from "./definition.js";

function total(terms: ArrayLike<number>): number {
  return runningSums(terms)[terms.length - 1];
}

export function listedMoments({ first, masses }: Listing): MeanAndVariance {
  const average = (f: (index: number) => number): number =>
    total(Float64Array.from(masses, (mass, i) => mass * f(i))) / total(masses);
  const offset = average((i) => i);
  return { mean: first + offset, variance: average((i) => square(i - offset)) };
}
