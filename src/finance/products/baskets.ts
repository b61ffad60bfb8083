// One quantity made of several assets.
import * as v from "valibot";
import { invalid } from "../../errors.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import { listOf, oneOf } from "../../validation/fields.js";
import { amountField } from "../market/fields.js";
import type { Model } from "../models/model.js";
import type { Paths } from "../models/paths.js";
import { shareOfExtreme } from "./extremes.js";
import { spotAt, type Underlying, weightedSum } from "./vanilla.js";

const MAX_WEIGHTS = 1000;
/** Assets whose values an exercise policy looks at, beside the basket's. */
const TELLING_ASSETS = 3;

export const basketFields = {
  /** What is taken of the weighted assets. `"spread"` is the first less the second. Default: `"sum"`. */
  of: v.optional(oneOf(["sum", "spread", "max", "min"]), "sum"),
  /** One for each asset. Default: 1 each. */
  weights: v.optional(listOf(amountField, MAX_WEIGHTS)),
};

export interface Basket {
  at(row: number): Underlying;
  /** What says most about the basket's future, the basket itself first. */
  state(paths: Paths, row: number): Address[];
  /** `EarlyExercise.stateGains`, for those states. */
  stateGains(paths: Paths, row: number, gains: Address[]): Address[];
}

function combination({ kernel, count }: Paths, rows: readonly Address[], weights: readonly number[]): Address {
  const out = kernel.filled(count, 0);
  rows.forEach((row, i) => kernel.wasm.addScaledBlock(row, out, count, weights[i]));
  return out;
}

function extremeBasket(weights: readonly number[], sign: number): Basket {
  const weighted = (paths: Paths, row: number): Address[] =>
    weights.map((weight, asset) => weightedSum([spotAt(row, asset)], [weight]).value(paths));

  /** The `ranks` most extreme of the weighted assets, by an insertion sort in every lane at once. */
  function ranked(paths: Paths, row: number, ranks: number): Address[] {
    const { kernel, count } = paths;
    const leaders = Array.from({ length: Math.min(ranks, weights.length) }, () =>
      kernel.filled(count, -sign * Infinity),
    );
    const displaced = allocateRows(kernel);
    for (const values of weighted(paths, row)) {
      for (const leader of leaders) {
        kernel.wasm.extremeBlock(values, leader, displaced, count, -sign);
        kernel.wasm.extremeBlock(values, leader, leader, count, sign);
        kernel.wasm.affineBlock(displaced, values, count, 1, 0);
      }
    }
    return leaders;
  }

  return {
    state: (paths, row) => ranked(paths, row, TELLING_ASSETS),
    stateGains(paths, row, gains) {
      const { kernel, count } = paths;
      const values = weighted(paths, row);
      const weightedGains = gains.map((gain, asset) => combination(paths, [gain], [weights[asset]]));
      return ranked(paths, row, TELLING_ASSETS).map((leader) => {
        const out = kernel.filled(count, 0);
        values.forEach((value, asset) => kernel.wasm.addWhereEqual(value, leader, weightedGains[asset], out, count));
        return out;
      });
    },
    at: (row) => ({
      value: (paths) => ranked(paths, row, 1)[0],
      adjoint(adjoints, slopes, scale = 1) {
        const { paths } = adjoints;
        const share = shareOfExtreme(paths, weighted(paths, row), sign, slopes);
        weights.forEach((weight, asset) => adjoints.addToSpot(row, asset, share(asset), scale * weight));
      },
    }),
  };
}

function sumBasket(weights: readonly number[]): Basket {
  const plain = weights.length === 1 && weights[0] === 1;
  const at = (row: number): Underlying =>
    plain
      ? spotAt(row)
      : weightedSum(
          weights.map((_, asset) => spotAt(row, asset)),
          weights,
        );
  // The sum and all but one of the assets fix the last.
  const others = weights.slice(1, 1 + TELLING_ASSETS);
  return {
    at,
    state: (paths, row) =>
      plain ? [paths.spot(row)] : [at(row).value(paths), ...others.map((_, asset) => paths.spot(row, asset))],
    stateGains: (paths, _, gains) =>
      plain ? gains : [combination(paths, gains, weights), ...gains.slice(0, others.length)],
  };
}

export function basketOf(
  { spots }: Model,
  { of, weights = spots.map(() => 1) }: v.InferOutput<v.StrictObjectSchema<typeof basketFields, undefined>>,
): Basket {
  if (weights.length !== spots.length)
    throw invalid("product.weights", weights, `a list of ${spots.length}, one for each asset`);
  if (of === "max" || of === "min") return extremeBasket(weights, of === "max" ? 1 : -1);
  if (of === "sum") return sumBasket(weights);
  if (spots.length !== 2)
    throw invalid("product.of", of, `"sum", "max" or "min" on ${spots.length} assets (a spread takes two)`);
  if (weights[0] * weights[1] < 0) {
    throw invalid(
      "product.weights",
      weights,
      'of one sign, since a spread subtracts the second asset itself. Or use of: "sum"',
    );
  }
  return sumBasket([weights[0], -weights[1]]);
}
