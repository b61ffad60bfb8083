// Central differences on common random numbers, which suit any model and any payoff.
import { WasmonteError } from "../../errors.js";
import { type Address, withKernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import { square } from "../../numerics/elementary.js";
import { dimensionOf } from "../../samplers/core/draws.js";
import type { Model, ModelInput } from "../models/model.js";
import { Paths } from "../models/paths.js";
import { type Estimator, GREEK_INPUTS, type GreekName, movedTimes, type Position, type Valued } from "./greek.js";

/** Assumed where the model does not say. */
const TYPICAL_VOLATILITY = 0.2;
/** A step of a twentieth of the input's own scale has a bias near 0.05%, and keeps the noise of a jump moderate. */
const SHARE = 0.05;

/** The first time of the grid that is fixed in the calendar. */
function firstFixedTime({ model, product, times, continuous }: Position): number {
  const fixed = product.floatingDates
    ? model.scheme({ dates: times.slice(-1), steps: 1, continuous }).layout.times
    : times;
  return fixed[0] ?? 0;
}

function stepOf(position: Position, input: ModelInput, asset: number): number {
  const { model, times } = position;
  const scale = model.inputScale?.(input, asset);
  if (scale) return (SHARE / 2) * scale;
  const horizon = times.at(-1) ?? 0;
  const typical = model.typicalVolatility?.() || TYPICAL_VOLATILITY;
  const spread = Math.sqrt(model.logReturn?.(asset, horizon).variance ?? square(typical) * horizon);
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
type MovedPaths = (block: Valued) => Paths;

/** Under a proportional model, a move of the spot or the rate needs no new simulation. */
function rescaled({ times }: Position, moved: Model, drift: number): MovedPaths {
  const dates = [0, ...times];
  const deflators = dates.map(moved.discount);
  return ({ paths: { kernel, count, data } }) => {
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
}

function movedPaths(position: Position, name: GreekName, by: number, asset: number): MovedPaths {
  const { model, times, continuous } = position;
  const input = GREEK_INPUTS[name];
  const moved = position.moved(input, by, asset);
  if (model.proportional && (input === "spot" || input === "rate"))
    return rescaled(position, moved, input === "rate" ? by : 0);

  const fixed = input === "time" ? firstFixedTime(position) : 0;
  const dates = movedTimes(times, input, by).map((time, i) => (times[i] < fixed ? times[i] * (1 - by / fixed) : time));
  const { layout, simulate } = moved.scheme({ dates, steps: 1, continuous });
  const dimension = dimensionOf(model.scheme({ dates: times, steps: 1, continuous }).layout);
  if (layout.times.length !== times.length || dimensionOf(layout) !== dimension) {
    const message = `The ${name} cannot be taken here, since moving the ${input} changes the model's random numbers. Leave it out.`;
    throw new WasmonteError("unsupported", message, { field: "greeks" });
  }
  return ({ paths, draws }) => simulate(paths.kernel, draws);
}

export function byDifference(position: Position, name: GreekName, asset: number): Estimator {
  const input = GREEK_INPUTS[name];
  const margin = input === "spot" ? position.product.spotMargin : undefined;
  const step = Math.min(stepOf(position, input, asset), (margin ?? Infinity) / 2);
  const [divisor, downWeight, ownWeight] = name === "gamma" ? [square(step), 1, -2] : [2 * step, -1, 0];
  const ends = [
    { pathsOf: movedPaths(position, name, step, asset), weight: 1 },
    { pathsOf: movedPaths(position, name, -step, asset), weight: downWeight },
  ];
  return (block) => {
    const { kernel, count } = block.paths;
    const out = allocateRows(kernel);
    kernel.wasm.affineBlock(block.values, out, count, ownWeight, 0);
    for (const { pathsOf, weight } of ends) {
      withKernel(() =>
        kernel.wasm.addScaledBlock(
          (block.hedged ?? position.payoff).value(pathsOf(block), block.uniforms),
          out,
          count,
          weight,
        ),
      );
    }
    kernel.wasm.affineBlock(out, out, count, 1 / divisor, 0);
    return out;
  };
}
