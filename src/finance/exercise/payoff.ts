// What a contract pays under its fitted policies.
import type { Address } from "../../kernel/kernel.js";
import { filledRows } from "../../kernel/rows.js";
import type { Paths } from "../models/paths.js";
import type { EarlyExercise, Payoff } from "../products/product.js";
import { type Induction, type Policy, Strategy } from "./policy.js";
import type { HedgeMarket } from "./shocks.js";

/** The contract, and then as many as `count` − 1 coarser forms of it. */
export function levelsOf(exercise: EarlyExercise, count: number): EarlyExercise[] {
  const coarser = count > 1 ? exercise.coarser?.() : undefined;
  return [exercise, ...(coarser ? levelsOf(coarser, count - 1) : [])];
}

/** One term of a weighted sum of values. */
export interface WeightedStrategy {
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

/** `policies` are of the contract's levels. With none, it is held to its end. */
export function payoffUnder(exercise: EarlyExercise, market: HedgeMarket, policies: readonly Policy[]): Payoff {
  const terms = extrapolation(exercise, market, policies);
  return {
    controls: exercise.controls,
    value: (paths, uniforms) => weightedValue(terms, paths, uniforms),
    hedged: (unbumped, draws) => ({
      value: (paths, uniforms) => weightedValue(terms, paths, uniforms, { source: { paths: unbumped, draws } }),
    }),
  };
}
