// What copulas have in common.
import { WasmonteError } from "../../errors.js";
import type { VectorSampler } from "../core/sampler.js";

/** A distribution of vectors whose coordinates are each uniform, strictly inside (0, 1). `joint` gives it other marginals. */
export interface Copula extends VectorSampler {
  readonly isCopula: true;
}

/** A copula takes its own parameter or Kendall's tau. This gives whichever it got, and that field's name. */
export function parameterOrTau<T>(
  type: string,
  name: string,
  parameter: T | undefined,
  tau: T | undefined,
): [T, string] {
  if ((parameter === undefined) !== (tau === undefined))
    return tau === undefined ? [parameter as T, name] : [tau, "tau"];
  const message = `${type} needs exactly one of ${name} and tau, but got ${tau === undefined ? "neither" : "both"}.`;
  throw new WasmonteError("invalid-argument", message, { field: `${type}.${name}` });
}
