// From a summary to an estimate with an honest error.
import { WasmonteError } from "../errors.js";
import { type Moments, varianceOf } from "./moments.js";

/** Something that the 95% interval cannot cover. */
export type WarningCode =
  | "few-nonzero-samples"
  | "dominant-sample"
  | "replications-agree"
  | "time-step-bias"
  | "exercise-low-bias"
  | "difference-bias"
  | "smoothing-bias"
  | "sensitivity-missing"
  | "expired"
  | "history-ignored"
  | "surface-repaired"
  | "control-ignored"
  | "not-converged"
  | "parameter-undetermined"
  | "chains-disagree"
  | "few-effective-samples"
  | "density-cliff"
  | "concavity-unchecked"
  | "results-version";

export interface Warning {
  code: WarningCode;
  message: string;
}

/** A Monte Carlo estimate. Zero error with no warning means that the value is exact. */
export interface Estimate {
  value: number;
  stdError: number;
  /** The 95% confidence interval. */
  interval: [number, number];
  warnings: Warning[];
}

const NORMAL_975 = 1.959963984540054;
const FEWEST_NON_ZERO = 30;
/** With fewer samples than this, one of an ordinary sample can hold much of the variance. */
const FEWEST_TO_JUDGE_DOMINANCE = 200;
const DOMINANT_SHARE = 0.25;
/** The squares of smaller deviations underflow. */
const LEAST_RANGE = 1e-145;
/** Values this close, relative to their mean, differ by rounding alone. */
export const ROUNDING = 1e-13;

/** Student's t at 97.5%, by the expansion of Fisher (1925), which is good to 3e-4 from 5 degrees of freedom on. */
export function criticalValue(degrees: number): number {
  if (degrees < 5) return [12.706204736174705, 4.302652729749464, 3.1824463052837095, 2.7764451051977943][degrees - 1];
  const z = NORMAL_975;
  const z2 = z * z;
  const terms = [
    (z2 + 1) / 4,
    ((5 * z2 + 16) * z2 + 3) / 96,
    (((3 * z2 + 19) * z2 + 17) * z2 - 15) / 384,
    ((((79 * z2 + 776) * z2 + 1482) * z2 - 1920) * z2 - 945) / 92160,
  ];
  return z * (1 + terms.reduceRight((sum, term) => (sum + term) / degrees, 0));
}

export interface ErrorBar {
  stdError: number;
  /** Half the width of the 95% interval. */
  halfWidth: number;
}

export interface MeanWithError extends ErrorBar {
  value: number;
}

/** The error of an estimate whose variance was taken from so many independent batches. */
export function errorBarOf(variance: number, batches: number): ErrorBar {
  const stdError = Math.sqrt(Math.max(variance, 0));
  return { stdError, halfWidth: criticalValue(batches - 1) * stdError };
}

export function agreementWarning(count: number, what: string): Warning {
  const message = `All ${count} ${what} agree, so the error is unknown rather than zero. Run more if other values are possible.`;
  return { code: "replications-agree", message };
}

/** The share of the variance that the farthest sample holds. */
export function largestShare({ mean, squares, lowest, highest }: Moments): number {
  const farthest = Math.max(highest - mean, mean - lowest);
  return (farthest * farthest) / squares;
}

/** The reasons to doubt the error of a mean of these samples. */
export function sampleWarnings(moments: Moments): Warning[] {
  const { count, mean, nonZero, lowest, highest } = moments;
  if (nonZero < FEWEST_NON_ZERO && nonZero < count) {
    const message = `${count - nonZero} of ${count} samples were zero, so the error is unreliable. Run more, or use importance sampling.`;
    return [{ code: "few-nonzero-samples", message }];
  }
  if (highest - lowest <= ROUNDING * Math.abs(mean)) return [agreementWarning(count, "samples")];
  if (highest - lowest < LEAST_RANGE) {
    const message = `The samples are too small for a double to hold their variance, so the error is unknown. Scale them up.`;
    return [{ code: "replications-agree", message }];
  }
  const share = largestShare(moments);
  if (count >= FEWEST_TO_JUDGE_DOMINANCE && share > DOMINANT_SHARE) {
    const message = `One sample holds ${Math.round(100 * share)}% of the variance, so the error is unreliable. Run more, or use importance sampling.`;
    return [{ code: "dominant-sample", message }];
  }
  return [];
}

export function notFinite(what: string): WasmonteError {
  const message = `${what} was not a number, or too large to average, in some samples. Check its definition and the scale of its inputs.`;
  return new WasmonteError("not-finite", message);
}

export function exactEstimate(value: number): Estimate {
  return { value, stdError: 0, interval: [value, value], warnings: [] };
}

/** The mean of at least two independent samples. `what` names them in the error for a sample that is not finite. */
export function estimateMean(moments: Moments, what: string): Estimate {
  const { count, mean: value } = moments;
  const stdError = Math.sqrt(varianceOf(moments) / count);
  if (!Number.isFinite(value + stdError)) throw notFinite(what);
  const halfWidth = criticalValue(count - 1) * stdError;
  return { value, stdError, interval: [value - halfWidth, value + halfWidth], warnings: sampleWarnings(moments) };
}
