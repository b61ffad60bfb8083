import { WasmonteError } from "../../errors.js";
import type { Address } from "../../kernel/kernel.js";
import type { Draws, Layout } from "../../samplers/core/draws.js";
import type { Model, ModelInput, Scheme } from "../models/model.js";
import { type ModelSpec, modelTypeOf } from "../models/models.js";
import type { Paths } from "../models/paths.js";
import type { Payoff, Product } from "../products/product.js";

/** What each Greek moves. Gamma is the one second derivative. */
export const GREEK_INPUTS = { delta: "spot", gamma: "spot", vega: "volatility", rho: "rate", theta: "time" } as const;

export type GreekName = keyof typeof GREEK_INPUTS;

/** The trade whose derivatives are wanted. */
export interface Position {
  spec: ModelSpec;
  model: Model;
  product: Product;
  payoff: Payoff;
  layout: Layout;
  /** Those of the layout. */
  times: readonly number[];
  continuous: boolean;
  simulate: Scheme["simulate"];
  /** Whether it is priced against a market, whose spots a model of interest rates does not depend on. */
  inMarket?: boolean;
}

/** One block, already valued. */
export interface Valued {
  paths: Paths;
  draws: Draws;
  uniforms: Address;
  values: Address;
  /** Kept by the first pathwise Greek for the others. */
  slopes?: Address;
}

/** Makes a new row whose mean is the Greek. */
export type Estimator = (block: Valued) => Address;

/** The grid after an input has moved: only the passing of time changes it. */
export function movedTimes(times: readonly number[], input: ModelInput, by: number): readonly number[] {
  return input === "time" ? times.map((time) => time - by) : times;
}

/** The spec with `by` added to an input. It refuses an input that the model lacks. */
export function movedSpec(spec: ModelSpec, input: ModelInput, by: number, asset: number): ModelSpec {
  const moved = modelTypeOf(spec).moved(spec, input, by, asset);
  if (moved) return moved as ModelSpec;
  const message = `The model "${spec.type}" has no ${input} to move. Leave that Greek out.`;
  throw new WasmonteError("unsupported", message, { field: "greeks" });
}

/** The model of a slightly bumped copy of the position's spec. */
export function nearbyModel({ spec, times }: Position, bumped: ModelSpec): Model {
  const type = modelTypeOf(spec);
  return type.create(type.near?.(bumped, spec, times) ?? bumped);
}

export function movedModel(position: Position, input: ModelInput, by: number, asset: number): Model {
  return nearbyModel(position, movedSpec(position.spec, input, by, asset));
}

/** The set-up is smooth, so a central difference this small is good to about ten digits. */
const NUDGE = 1e-5;

/** A nudge must stay well inside the first step, and must not take a tiny volatility through zero. */
export function nudgeOf({ model, times }: Position, input: ModelInput, asset: number): number {
  if (input === "time") return NUDGE * times[0];
  if (input === "spot") return NUDGE * Math.abs(model.spots[asset]);
  const scale = model.inputScale?.(input, asset);
  if (scale || input === "rate") return NUDGE * (scale ?? 1);
  const variance = model.logReturn?.(asset, times[0]).variance;
  const volatility = variance === undefined ? model.typicalVolatility?.() : Math.sqrt(variance / times[0]);
  return NUDGE * Math.min(100 * (volatility || NUDGE), 1);
}
