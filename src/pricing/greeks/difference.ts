// Central differences on common random numbers, which suit any model and any payoff.
import { WasmonteError } from "../../errors.js";
import { withKernel } from "../../kernel/kernel.js";
import { square } from "../../numerics/elementary.js";
import type { ModelInput } from "../../paths/model.js";
import { allocateRows, dimensionOf } from "../../sampling/draws.js";
import { type Estimator, GREEK_INPUTS, type GreekName, movedTimes, type Position } from "./greek.js";

/** Assumed where the model does not say. */
const TYPICAL_VOLATILITY = 0.2;
/** A step of a twentieth of the input's own scale has a bias near 0.05%, and keeps the noise of a jump moderate. */
const SHARE = 0.05;

function stepOf({ model, product, times }: Position, input: ModelInput, asset: number): number {
  const scale = model.inputScale?.(input, asset);
  if (scale) return (SHARE / 2) * scale;
  const horizon = times.at(-1) ?? 0;
  const spread = Math.sqrt(model.logReturn?.(asset, horizon).variance ?? square(TYPICAL_VOLATILITY) * horizon);
  const volatility = horizon > 0 ? spread / Math.sqrt(horizon) : 0;
  const spotShare = Math.min(Math.max(SHARE * Math.min(spread, 0.4), 1e-4), (product.spotMargin ?? 1) / 2);
  return {
    spot: spotShare * (Math.abs(model.spots[asset]) || 1),
    volatility: Math.max((SHARE / 2) * volatility, 1e-6),
    rate: Math.min(Math.max((SHARE * spread) / (horizon || 1), 1e-5), 0.002),
    time: Math.min((SHARE / 5) * horizon, (times[0] ?? 0) / 4) || 1,
  }[input];
}

export function byDifference(position: Position, name: GreekName, asset: number): Estimator {
  const { model, times, continuous, payoff } = position;
  const input = GREEK_INPUTS[name];
  const step = stepOf(position, input, asset);
  const schemeOf = (market: typeof model, by: number): ReturnType<typeof model.scheme> =>
    market.scheme({ dates: movedTimes(times, input, by), steps: 1, continuous });
  const [up, down] = [step, -step].map((by) => schemeOf(position.moved(input, by, asset), by));
  const dimension = dimensionOf(schemeOf(model, 0).layout);
  if ([up, down].some(({ layout }) => layout.times.length !== times.length || dimensionOf(layout) !== dimension)) {
    const message = `The ${name} cannot be taken here, since moving the ${input} changes the model's random numbers. Leave it out.`;
    throw new WasmonteError("unsupported", message, { field: "greeks" });
  }

  const [divisor, downWeight, ownWeight] = name === "gamma" ? [square(step), 1, -2] : [2 * step, -1, 0];
  return ({ paths: { kernel, count }, draws, uniforms, values }) => {
    const out = allocateRows(kernel);
    kernel.wasm.affineBlock(values, out, count, ownWeight, 0);
    for (const [scheme, weight] of [[up, 1] as const, [down, downWeight] as const]) {
      withKernel(() =>
        kernel.wasm.addScaledBlock(payoff.value(scheme.simulate(kernel, draws), uniforms), out, count, weight),
      );
    }
    kernel.wasm.affineBlock(out, out, count, 1 / divisor, 0);
    return out;
  };
}
