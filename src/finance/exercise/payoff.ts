// What a contract pays under its fitted policies.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, filledRows, ROW_BYTES } from "../../kernel/rows.js";
import type { PathAdjoints } from "../models/path-adjoints.js";
import type { Paths } from "../models/paths.js";
import type { EarlyExercise, HedgeMarket, Payoff } from "../products/product.js";
import { type Induction, type Policy, Strategy } from "./policy.js";

/** The contract, and then as many as `count` − 1 coarser forms of it. */
export function levelsOf(exercise: EarlyExercise, count: number): EarlyExercise[] {
  const coarser = count > 1 ? exercise.coarser?.() : undefined;
  return [exercise, ...(coarser ? levelsOf(coarser, count - 1) : [])];
}

/** One term of a weighted sum of values. */
interface WeightedStrategy {
  strategy: Strategy;
  weight: number;
}

/**
 * Exercise on n dates is worth about c / n less than at any time, so twice its value less that on n / 2 dates has no such
 * term (Richardson extrapolation; Geske and Johnson 1984).
 */
export function extrapolation(
  exercise: EarlyExercise,
  market: HedgeMarket,
  policies: readonly Policy[],
): WeightedStrategy[] {
  const levels = levelsOf(exercise, policies[0]?.endsToday ? 1 : Math.min(policies.length, 2));
  const weights = levels.length > 1 ? [2, -1] : [1];
  return levels.map((level, i) => ({ strategy: new Strategy(level, market, policies[i]), weight: weights[i] }));
}

/**
 * Terms whose sum estimates what the extrapolation leaves, from three levels' policies. The next term is of order
 * n^−3/2, so it is the change from the extrapolation on half the dates, over 2^3/2 − 1.
 */
export function extrapolationError(
  exercise: EarlyExercise,
  market: HedgeMarket,
  policies: readonly Policy[],
): WeightedStrategy[] {
  const coarser = exercise.coarser?.();
  if (!coarser) return [];
  const scaled = (terms: WeightedStrategy[], sign: number): WeightedStrategy[] =>
    terms.map(({ strategy, weight }) => ({ strategy, weight: (sign * weight) / (2 * Math.SQRT2 - 1) }));
  return [
    ...scaled(extrapolation(coarser, market, policies.slice(1)), 1),
    ...scaled(extrapolation(exercise, market, policies), -1),
  ];
}

/** A new row of the weighted sum. */
export function weightedValue(
  terms: readonly WeightedStrategy[],
  paths: Paths,
  uniforms: Address,
  induction?: Induction,
): Address {
  const values = filledRows(paths.kernel, 1, 0);
  for (const { strategy, weight } of terms) {
    paths.withScratch(() =>
      paths.kernel.wasm.addScaledBlock(strategy.value(paths, uniforms, induction), values, paths.count, weight),
    );
  }
  return values;
}

/** Each path keeps its date of exercise, which to first order is as good as choosing again (Piterbarg 2004). */
function sweepPayments(terms: readonly WeightedStrategy[], adjoints: PathAdjoints, uniforms: Address): void {
  const { paths } = adjoints;
  const { kernel, count } = paths;
  const stops = terms.map(({ strategy }) => strategy.stoppingRows(paths, uniforms));
  const { exercise } = terms[0].strategy;
  const [zeros, shares] = [filledRows(kernel, 1, 0), allocateRows(kernel)];
  for (const [index, { row }] of exercise.dates.entries()) {
    kernel.copyBytes(zeros, shares, ROW_BYTES);
    let stopped = false;
    for (const [i, { weight }] of terms.entries())
      if (kernel.wasm.addWhereAt(stops[i], row, weight, shares, count)) stopped = true;
    if (stopped) paths.withScratch(() => exercise.paymentAdjoint!(adjoints, index, shares));
  }
}

/** `policies` are of the contract's levels. With none, it is held to its end. */
export function payoffUnder(exercise: EarlyExercise, market: HedgeMarket, policies: readonly Policy[]): Payoff {
  const terms = extrapolation(exercise, market, policies);
  return {
    controls: exercise.controls,
    value: (paths, uniforms) => weightedValue(terms, paths, uniforms),
    adjoint: () =>
      exercise.paymentAdjoint && {
        smoothed: false,
        sweep: (adjoints, uniforms) => sweepPayments(terms, adjoints, uniforms),
      },
    stoppingRows:
      policies.length > 0 && exercise.paymentAdjoint
        ? (paths, uniforms) => terms[0].strategy.stoppingRows(paths, uniforms)
        : undefined,
    hedgedValue: (paths, uniforms, draws, bumped) => weightedValue(terms, paths, uniforms, { draws, bumped }),
  };
}
