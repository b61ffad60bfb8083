// What the two ways of ranking inputs have in common.
import type { NamedRows } from "../../../engine/outputs/source.js";
import { NO_ADDRESS } from "../../../kernel/address.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import type { Rng } from "../../../random/rng.js";
import type { Estimate } from "../../../statistics/estimate.js";
import { ratioError, sumOfSquares } from "../../../statistics/ratio.js";
import type { Evaluator } from "../evaluator.js";

/** How much one input matters to one output: Spearman's rank correlation, or Sobol's total index. */
export interface InputRank extends Estimate {
  input: string;
  /** With `"sobol"`: the share of the output's variance that this input explains by itself. */
  firstOrder?: Estimate;
}

export interface RankingMethod {
  /** What is ranked. */
  inputs: string[];
  /** The sums that an output needs, and the times that a sample is evaluated. */
  length: number;
  evaluations: number;
  /** Runs a block of independent samples, and adds to the sums that `sumsOf` gives for each output. */
  addBlock(kernel: Kernel, rng: Rng, count: number, sumsOf: (output: string) => Float64Array): void;
  /** The figures for each input, from one output's sums over independent batches. */
  estimate(batches: readonly Float64Array[]): Omit<InputRank, "input">[];
}

/** The single outputs of a block, from an evaluator that reads no design. */
export function outputsOf(
  evaluator: Evaluator,
  kernel: Kernel,
  rng: Rng,
  count: number,
  variables: readonly Address[],
): NamedRows[] {
  const draws = { count, rng, brownian: NO_ADDRESS, normals: NO_ADDRESS, uniforms: NO_ADDRESS };
  return evaluator.evaluate(kernel, draws, variables).filter(({ entries }) => entries === undefined);
}

/** `residuals` are the batches' first-order shares of its error. A value that is not finite came of dividing by no variance. */
export function estimateFrom(value: number, residuals: readonly number[]): Estimate {
  if (!Number.isFinite(value)) {
    const message = "The output or the input never varied in the samples that were ranked.";
    return { value: NaN, stdError: NaN, interval: [NaN, NaN], warnings: [{ code: "replications-agree", message }] };
  }
  const { stdError, halfWidth } = ratioError(sumOfSquares(residuals), residuals.length);
  return { value, stdError, interval: [value - halfWidth, value + halfWidth], warnings: [] };
}
