// Central differences on common random numbers, which suit any model and any payoff.
import { WasmonteError } from "../../errors.js";
import { type Address, withKernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import { square } from "../../numerics/elementary.js";
import { dimensionOf } from "../../samplers/core/draws.js";
import { fieldOf } from "../../validation/parse.js";
import type { Model, ModelInput } from "../models/model.js";
import { type ModelSpec, modelTypeOf } from "../models/models.js";
import { Paths } from "../models/paths.js";
import type { BumpedMarket } from "../products/product.js";
import { gammaStencil } from "./exercise-steps.js";
import {
  type Estimator,
  GREEK_INPUTS,
  type GreekName,
  movedModel,
  movedTimes,
  nearbyModel,
  type Position,
  type Valued,
} from "./greek.js";
import { fieldName, type InputNumber, type InputPath, withInput } from "./inputs.js";

/** Assumed where the model does not say. */
const TYPICAL_VOLATILITY = 0.2;
/** A step of a twentieth of the input's own scale has a bias near 0.05%, and keeps the noise of a jump moderate. */
const SHARE = 0.05;
const CORRELATION_STEP = 0.01;
/** A larger move of one implied volatility bends the local volatility sharply. */
const QUOTE_STEP = 5e-4;
/** A one-sided difference has a bias of the first order, so its step is shorter. */
const ONE_SIDED_SHARE = 0.1;

/** The first time of the grid that is fixed in the calendar. */
function firstFixedTime({ model, product, times, continuous }: Position): number {
  const fixed = product.floatingDates
    ? model.scheme({ dates: times.slice(-1), steps: 1, continuous }).layout.times
    : times;
  return fixed[0] ?? 0;
}

/** Roughly the standard deviation of an asset's logarithm at the last date. */
function logSpread({ model, times }: Position, asset: number): number {
  const horizon = times.at(-1) ?? 0;
  const typical = model.typicalVolatility?.() || TYPICAL_VOLATILITY;
  return Math.sqrt(model.logReturn?.(asset, horizon).variance ?? square(typical) * horizon);
}

function stepOf(position: Position, input: ModelInput, asset: number): number {
  const { model, times } = position;
  const scale = model.inputScale?.(input, asset);
  if (scale) return (SHARE / 2) * scale;
  const horizon = times.at(-1) ?? 0;
  const spread = logSpread(position, asset);
  const volatility = horizon > 0 ? spread / Math.sqrt(horizon) : 0;
  const spotShare = Math.max(SHARE * Math.min(spread, 0.4), 1e-4);
  return {
    spot: spotShare * (Math.abs(model.spots[asset]) || 1),
    volatility: Math.max((SHARE / 2) * volatility, 1e-6),
    rate: Math.min(Math.max((SHARE * spread) / (horizon || 1), 1e-5), 0.002),
    time: Math.min((SHARE / 5) * horizon, firstFixedTime(position) / 4) || 1,
  }[input];
}

/** Makes a block's paths again, with one input moved. */
interface MovedPaths extends BumpedMarket {
  of(block: Pick<Valued, "paths" | "draws">): Paths;
}

/** Under a proportional model, a move of the spot or the rate needs no new simulation. */
function rescaled({ times }: Position, moved: Model, drift: number): MovedPaths {
  const dates = [0, ...times];
  const deflators = dates.map(moved.discount);
  const of: MovedPaths["of"] = ({ paths: { kernel, count, data } }) => {
    const withDrift = (logs: Address): Address => {
      const out = allocateRows(kernel, dates.length);
      dates.forEach((date, row) => kernel.wasm.affineBlock(rowAt(logs, row), rowAt(out, row), count, 1, drift * date));
      return out;
    };
    return new Paths(kernel, {
      ...data,
      spots: moved.spots,
      deflators,
      states: drift ? data.states.map(withDrift) : data.states,
    });
  };
  return { model: moved, times, of };
}

/** The paths of a bumped model on the same random numbers, unless it needs others. */
function resimulated(position: Position, moved: Model, dates: readonly number[]): MovedPaths | undefined {
  const { model, times, continuous } = position;
  const { layout, simulate } = moved.scheme({ dates, steps: 1, continuous });
  const dimension = dimensionOf(model.scheme({ dates: times, steps: 1, continuous }).layout);
  if (layout.times.length !== times.length || dimensionOf(layout) !== dimension) return undefined;
  return { model: moved, times: layout.times, of: ({ paths, draws }) => simulate(paths.kernel, draws) };
}

function movedPaths(position: Position, name: GreekName, by: number, asset: number): MovedPaths {
  const { model, times } = position;
  const input = GREEK_INPUTS[name];
  const moved = movedModel(position, input, by, asset);
  if (model.proportional && (input === "spot" || input === "rate"))
    return rescaled(position, moved, input === "rate" ? by : 0);

  const fixed = input === "time" ? firstFixedTime(position) : 0;
  const dates = movedTimes(times, input, by).map((time, i) => (times[i] < fixed ? times[i] * (1 - by / fixed) : time));
  const bumped = resimulated(position, moved, dates);
  if (bumped) return bumped;
  const message = `The ${name} cannot be taken here, since moving the ${input} changes the model's random numbers. Leave it out.`;
  throw new WasmonteError("unsupported", message, { field: "greeks" });
}

interface BumpedEnd {
  bumped: MovedPaths;
  weight: number;
}

/** The weighted sum of the values on the bumped paths and on the block's own, over `divisor`. */
function combination({ payoff }: Position, ends: readonly BumpedEnd[], ownWeight: number, divisor: number): Estimator {
  return (block) => {
    const { kernel, count } = block.paths;
    const out = allocateRows(kernel);
    kernel.wasm.affineBlock(block.values, out, count, ownWeight, 0);
    for (const { bumped, weight } of ends) {
      withKernel(() => {
        const paths = bumped.of(block);
        const values =
          payoff.hedgedValue?.(paths, block.uniforms, block.draws, bumped) ?? payoff.value(paths, block.uniforms);
        kernel.wasm.addScaledBlock(values, out, count, weight);
      });
    }
    kernel.wasm.affineBlock(out, out, count, 1 / divisor, 0);
    return out;
  };
}

/** A difference must not step over a barrier or a kink. */
function safeStep(position: Position, input: ModelInput, asset: number): number {
  const margin = input === "spot" ? position.product.spotMargin : undefined;
  return Math.min(stepOf(position, input, asset), (margin ?? Infinity) / 2);
}

function exerciseStencil(position: Position, asset: number): ReturnType<typeof gammaStencil> {
  const { model } = position;
  const scale = model.inputScale?.("spot", asset);
  const deviation = scale ? scale / 2 : Math.min(logSpread(position, asset), 1) * Math.abs(model.spots[asset]);
  return deviation > 0
    ? gammaStencil(position, deviation, (by) => movedPaths(position, "gamma", by, asset).of)
    : undefined;
}

export function byDifference(position: Position, name: GreekName, asset: number): Estimator {
  const usual = safeStep(position, GREEK_INPUTS[name], asset);
  const stencil = GREEK_INPUTS[name] === "spot" ? exerciseStencil(position, asset) : undefined;
  const endAt = (by: number, weight: number): BumpedEnd => ({ bumped: movedPaths(position, name, by, asset), weight });
  if (name !== "gamma") {
    const step = Math.min(usual, (stencil?.step ?? Infinity) / 3);
    return combination(position, [endAt(step, 1), endAt(-step, -1)], 0, 2 * step);
  }
  const { step, lean } = stencil ?? { step: usual, lean: 0 };
  if (lean === 0) return combination(position, [endAt(step, 1), endAt(-step, 1)], -2, square(step));
  return combination(position, [endAt(lean * step, -2), endAt(2 * lean * step, 1)], 1, square(step));
}

function inputStep(position: Position, { path, value }: InputNumber): number {
  const name = fieldName(path);
  const asset = typeof path[1] === "number" && path[1] < position.model.spots.length ? path[1] : 0;
  if (name === "spot" || name === "forwards" || name === "dividends") return safeStep(position, "spot", asset);
  if (name === "correlation" || name === "rho") return CORRELATION_STEP;
  if (name === "impliedVolatility") return QUOTE_STEP;
  if (name !== "rate" && name !== "dividend" && name !== "quanto")
    return (SHARE / 2) * (Math.abs(value) || TYPICAL_VOLATILITY * SHARE);
  return stepOf(position, "rate", asset) * (path.includes("discountFactors") ? SHARE * value : 1);
}

/** Nothing, if the model refuses that value or would need other random numbers for it. */
function pathsWith(position: Position, path: InputPath, value: number): MovedPaths | undefined {
  const spec = withInput(position.spec, path, value);
  const owner = path[0] === "assets" ? (spec as unknown as { assets: ModelSpec[] }).assets[path[1] as number] : spec;
  const name = fieldName(path);
  if (!fieldOf(modelTypeOf(owner).schema.entries[name]).accepts(owner[name as keyof ModelSpec])) return undefined;
  try {
    const moved = nearbyModel(position, spec);
    return position.model.proportional && name === "spot"
      ? rescaled(position, moved, 0)
      : resimulated(position, moved, position.times);
  } catch (error) {
    if (error instanceof WasmonteError) return undefined;
    throw error;
  }
}

/** The derivative by one number. At the edge of its range it is one-sided, and nothing if neither side can be had. */
export function byInputDifference(position: Position, input: InputNumber): Estimator | undefined {
  for (let step = inputStep(position, input), tries = 0; tries < 2; step *= ONE_SIDED_SHARE, tries++) {
    const ends = [1, -1].flatMap((weight) => {
      const bumped = pathsWith(position, input.path, input.value + weight * step);
      return bumped ? [{ bumped, weight }] : [];
    });
    if (ends.length === 2) return combination(position, ends, 0, 2 * step);
    if (ends.length === 1 && tries > 0) return combination(position, ends, -ends[0].weight, step);
  }
  return undefined;
}
