// The highest (`sign` 1) or lowest (−1) value of an asset along the path.
import type { Address } from "../../kernel/kernel.js";
import { rowAt } from "../../kernel/rows.js";
import type { Paths } from "../models/paths.js";

/** Turns a row of the asset's states into its values, in place. */
function toValues({ kernel, count, data }: Paths, states: Address, asset: number): Address {
  if (data.scale === "log") kernel.wasm.expRows(states, states, 1, count, data.spots[asset]);
  return states;
}

/** A new row of the extreme over these rows. */
export function extremeAt(paths: Paths, rows: Iterable<number>, sign: number, asset = 0): Address {
  const { kernel, count, data } = paths;
  const extremes = kernel.filled(count, -sign * Infinity);
  for (const row of rows) kernel.wasm.extremeBlock(rowAt(data.states[asset], row), extremes, extremes, count, sign);
  return toValues(paths, extremes, asset);
}

/** A new row of the extreme at any moment from today on. It takes a row of uniforms for each step. */
export function continuousExtreme(paths: Paths, uniforms: Address, sign: number): Address {
  const { kernel, count, data } = paths;
  const extremes = kernel.filled(count, paths.stateOf(data.spots[0]));
  kernel.wasm.bridgeExtremes(data.states[0], paths.variances(), uniforms, data.steps, extremes, count, sign);
  return toValues(paths, extremes, 0);
}
