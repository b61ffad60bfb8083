// A call or a put on some quantity of the path. Most products are one.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import type { PathAdjoints } from "../models/path-adjoints.js";
import type { Paths } from "../models/paths.js";
import type { Payoff } from "./product.js";
import { type Right, signOf, vanillaValue } from "./terms.js";

/** A quantity of the path. Its row may be shared, and must not be changed. */
export interface Underlying {
  value(paths: Paths): Address;
  /** Takes `scale` · `slopes`, the derivatives of a value by this quantity, on to the path. It leaves `slopes` as it is. */
  adjoint(adjoints: PathAdjoints, slopes: Address, scale?: number): void;
}

export function spotAt(row: number, asset = 0): Underlying {
  return {
    value: (paths) => paths.spot(row, asset),
    adjoint: (adjoints, slopes, scale) => adjoints.addToSpot(row, asset, slopes, scale),
  };
}

export function weightedSum(terms: readonly Underlying[], weights: readonly number[]): Underlying {
  return {
    value(paths) {
      const { kernel, count } = paths;
      const out = kernel.filled(count, 0);
      terms.forEach((term, i) => kernel.wasm.addScaledBlock(term.value(paths), out, count, weights[i]));
      return out;
    },
    adjoint: (adjoints, slopes, scale = 1) =>
      terms.forEach((term, i) => term.adjoint(adjoints, slopes, scale * weights[i])),
  };
}

/** A new row of the derivative of `vanillaValue` by its underlying. */
export function vanillaSlopes(paths: Paths, underlying: Address, row: number, right: Right, strike: number): Address {
  const slopes = allocateRows(paths.kernel);
  paths.kernel.wasm.digitalPayoff(underlying, slopes, paths.count, strike, signOf(right), signOf(right));
  return paths.discount(slopes, row);
}

/** Adds the derivatives of `vanillaValue` times `shares`, which stay as they are. */
export function vanillaAdjoint(
  adjoints: PathAdjoints,
  underlying: Underlying,
  { row, right, strike }: { row: number; right: Right; strike: number },
  shares: Address,
): void {
  const { paths } = adjoints;
  const level = underlying.value(paths);
  const [slopes, values] = [
    vanillaSlopes(paths, level, row, right, strike),
    vanillaValue(paths, level, row, right, strike),
  ];
  for (const each of [slopes, values]) paths.kernel.wasm.multiplyBlock(each, shares, each, paths.count);
  underlying.adjoint(adjoints, slopes);
  adjoints.addToDeflator(row, values);
}

/** The option on `underlying` that pays at the time of `row`. */
export function vanillaOn(underlying: Underlying, row: number, right: Right, strike: number): Payoff {
  return {
    value: (paths) => vanillaValue(paths, underlying.value(paths), row, right, strike),
    adjoint: () => ({
      smoothed: false,
      sweep(adjoints, _, values) {
        const { paths } = adjoints;
        underlying.adjoint(adjoints, vanillaSlopes(paths, underlying.value(paths), row, right, strike));
        adjoints.addToDeflator(row, values);
      },
    }),
  };
}
