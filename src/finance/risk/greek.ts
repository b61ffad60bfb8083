import type { Address } from "../../kernel/kernel.js";
import type { Draws } from "../../samplers/core/draws.js";
import type { Model, ModelInput } from "../models/model.js";
import type { Paths } from "../models/paths.js";
import type { Payoff, Product } from "../products/product.js";

/** What each Greek moves. Gamma is the one second derivative. */
export const GREEK_INPUTS = { delta: "spot", gamma: "spot", vega: "volatility", rho: "rate", theta: "time" } as const;

export type GreekName = keyof typeof GREEK_INPUTS;

/** The trade whose Greeks are wanted. */
export interface Position {
  model: Model;
  product: Product;
  payoff: Payoff;
  times: readonly number[];
  continuous: boolean;
  /** The model with `by` added to an input that it has. */
  moved(input: ModelInput, by: number, asset: number): Model;
}

/** One block, already valued. */
export interface Valued {
  paths: Paths;
  draws: Draws;
  uniforms: Address;
  values: Address;
  /** The payoff that gave the values, if it is a hedged one. Bumped paths share its hedge, so that the noise cancels. */
  hedged?: Payoff;
  /** Kept by the first pathwise Greek for the others. */
  adjoints?: Address[];
}

/** Makes a new row whose mean is the Greek. */
export type Estimator = (block: Valued) => Address;

/** The grid after an input has moved: only the passing of time changes it. */
export function movedTimes(times: readonly number[], input: ModelInput, by: number): readonly number[] {
  return input === "time" ? times.map((time) => time - by) : times;
}
