// What a hedge can trade between two dates: quantities whose mean, given the past, is exactly zero. Any multiple of them
// that is chosen on the first date has mean zero too, so a poor hedge adds noise but never bias.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import type { Draws } from "../../samplers/core/draws.js";
import { timeAt } from "../models/grid.js";
import type { Model } from "../models/model.js";
import type { Paths } from "../models/paths.js";
import type { EarlyExercise, HedgeMarket } from "../products/product.js";

/** The most assets, and the most Brownian factors, that are hedged. */
const MOST_HEDGED = 4;
/** The most factors whose increments are multiplied in pairs. */
const MOST_SQUARED = 2;

interface Shocks {
  /** For the delta hedge. */
  linear: Address[];
  /** Independent standard normals, whose products give the gamma hedge. */
  normals: Address[];
}

/** Makes a block's shocks over one span. */
export type ShockMaker = (paths: Paths, draws: Draws) => Shocks;

/**
 * For each asset, the reciprocal of its mean growth over a span, where that is the same on every path. Assets that jump
 * have none: a cell sees too few jumps to fit a hedge of them, and would bend its regression to those it saw.
 */
function shrinkageOf(
  { spots, proportional, jumps, prepaidForward, discount }: Model,
  start: number,
  end: number,
): number[] {
  if (!proportional || jumps || !prepaidForward) return [];
  const factors = spots.map(
    (_, i) => ((prepaidForward(i, start) ?? NaN) / (prepaidForward(i, end) ?? NaN)) * (discount(end) / discount(start)),
  );
  return factors.every((factor) => factor > 0 && factor < Infinity) ? factors : [];
}

/** The shocks from row `from` of the grid to row `to`, if anything random happens there. */
export function shockMaker(
  market: HedgeMarket,
  exercise: EarlyExercise,
  from: number,
  to: number,
): ShockMaker | undefined {
  const { model, layout } = market;
  const { times, factors } = layout;
  if (from === to || model.deterministic) return undefined;
  const [start, end] = [timeAt(times, from), timeAt(times, to)];
  const weights = times.slice(from, to).map((time, i) => Math.sqrt((time - timeAt(times, from + i)) / (end - start)));

  const shrinkage = shrinkageOf(model, start, end);
  const hiddenMean = model.hiddenMean?.(end - start);
  // The gains of the assets and of the hidden state are better shocks than the normals that make them.
  const traded = shrinkage.length > 0 && (model.logReturn !== undefined || hiddenMean !== undefined);
  const used = traded ? (factors > MOST_SQUARED ? 0 : factors) : Math.min(factors, MOST_HEDGED);
  const hedgedAssets = Math.min(shrinkage.length, exercise.stateGains ? Infinity : MOST_HEDGED);

  function increment({ kernel, count }: Paths, { brownian }: Draws, factor: number): Address {
    const first = rowAt(brownian, from * factors + factor);
    if (weights.length === 1) return first;
    const out = allocateRows(kernel);
    kernel.wasm.mixRows(first, rowAt(first, factors), out, count, weights[0], weights[1], 0);
    for (let step = 2; step < weights.length; step++)
      kernel.wasm.addScaledBlock(rowAt(first, step * factors), out, count, weights[step]);
    return out;
  }

  function gains(paths: Paths): Address[] {
    const own: Address[] = [];
    for (let asset = 0; asset < hedgedAssets; asset++) {
      const [after, before] = [paths.spot(to, asset), paths.spot(from, asset)];
      own.push(allocateRows(paths.kernel));
      paths.kernel.wasm.mixRows(after, before, own[asset], paths.count, shrinkage[asset], -1, 0);
    }
    return exercise.stateGains?.(paths, from, own) ?? own;
  }

  return (paths, draws) => {
    const normals: Address[] = [];
    for (let factor = 0; factor < used; factor++) normals.push(increment(paths, draws, factor));
    if (!traded) return { linear: normals, normals: normals.slice(0, MOST_SQUARED) };
    const linear = gains(paths);
    if (hiddenMean) {
      const [hidden, out] = [paths.data.hidden![0], allocateRows(paths.kernel)];
      paths.kernel.wasm.mixRows(
        rowAt(hidden, to),
        rowAt(hidden, from),
        out,
        paths.count,
        1,
        -hiddenMean.decay,
        -hiddenMean.shift,
      );
      linear.push(out);
    }
    return { linear, normals };
  };
}
