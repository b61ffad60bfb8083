import * as v from "valibot";
import { exp, log, square } from "../../numerics/elementary.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";
import { logGamma, poissonLogMass } from "../../numerics/log-gamma.js";
import { fromLower, fromUpper, type Tails } from "../../numerics/tails.js";
import { real } from "../../validation/fields.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { definePower, type Radius } from "./parts/powers.js";

export const noncentralChiSquaredSchema = v.strictObject({
  /** The degrees of freedom, from 1e-6 to 1e8. */
  df: real({ min: 1e-6, max: 1e8 }),
  /** From 0 to 1e8. */
  noncentrality: real({ min: 0, max: 1e8 }),
  ...methodFields,
});

export type NoncentralChiSquaredOptions = v.InferInput<typeof noncentralChiSquaredSchema>;

/** Below this, a term's logarithm is too coarse to be told from its neighbours', and stands for the whole sum. */
const LOG_UNRESOLVED = -1e13;

/**
 * The logarithm of the sum of exp(logTerm(j)) over j ≥ 0, for terms that form one bump near `peak`. A bump of width w
 * is smooth, so every (w/3)-th term gives its sum to rounding (the trapezoidal rule), and the time is bounded.
 */
function logSum(logTerm: (j: number) => number, peak: number): number {
  const top = logTerm(peak);
  if (top < LOG_UNRESOLVED) return top;
  const stride = Math.max(1, Math.floor(Math.sqrt(peak) / 5));
  let sum = 1;
  for (const step of [stride, -stride]) {
    for (let j = peak + step, term = 1; j >= 0 && term > 1e-18 * sum; j += step) sum += term = exp(logTerm(j) - top);
  }
  return top + log(sum * stride);
}

/** A gamma whose shape is `shape` plus a Poisson draw with mean `extra`. */
function mixedGamma(shape: number, extra: number): Radius {
  const centre = shape + extra;
  const logCoefficient = -extra - logGamma(shape);
  // Consecutive terms of the density have the ratio extra · r / (j · (shape + j − 1)).
  const mixture = (r: number, logPart: (shape: number) => number): number => {
    const peak = Math.floor((1 - shape + Math.sqrt(square(shape - 1) + 4 * extra * Math.min(r, 1e100))) / 2);
    return logSum((j) => poissonLogMass(j, extra) + logPart(shape + j), peak);
  };
  const logKernel = (r: number): number => mixture(r, (a) => poissonLogMass(a, r) + log(a));
  return {
    logKernel,
    tails(r) {
      const tail = (side: keyof Tails): number => exp(mixture(r, (a) => log(incompleteGamma(a, r)[side])));
      const lower = r < centre ? tail("lower") : 1;
      return lower <= 0.5 ? fromLower(lower) : fromUpper(tail("upper"));
    },
    logCoefficient,
    order: shape,
    decay: Infinity,
    logPdfOfLog(s) {
      if (s < -600) return logCoefficient + shape * (s + log(centre));
      return s < 100 ? logKernel(centre * exp(s)) : -Infinity;
    },
    centre,
    modeOfLog: 0,
  };
}

/** The distribution of a sum of squares of normals with unit variance, whose squared means add up to `noncentrality`. */
export function noncentralChiSquared(options: NoncentralChiSquaredOptions): Distribution {
  return createDistribution("noncentralChiSquared", noncentralChiSquaredSchema, options, ({ df, noncentrality }) =>
    definePower(
      mixedGamma(df / 2, noncentrality / 2),
      1,
      2,
      ({ wasm }, stream, out, count) => wasm.fillNoncentralChiSquared(stream, out, count, df, noncentrality),
      () => ({ mean: df + noncentrality, variance: 2 * (df + 2 * noncentrality) }),
    ),
  );
}
