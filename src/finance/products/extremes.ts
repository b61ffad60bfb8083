// The highest (`sign` 1) or lowest (−1) value of an asset along the path.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import type { Paths } from "../models/paths.js";
import type { Underlying } from "./vanilla.js";

/** Turns a row of the asset's states into its values, in place. */
function toValues({ kernel, count, data }: Paths, states: Address, asset: number): Address {
  if (data.scale === "log") kernel.wasm.expRows(states, states, 1, count, data.spots[asset]);
  return states;
}

/** A new row of the extreme over these rows. */
function extremeAt(paths: Paths, rows: Iterable<number>, sign: number, asset = 0): Address {
  const { kernel, count, data } = paths;
  const extremes = kernel.filled(count, -sign * Infinity);
  for (const row of rows) kernel.wasm.extremeBlock(rowAt(data.states[asset], row), extremes, extremes, count, sign);
  return toValues(paths, extremes, asset);
}

/**
 * The derivative of an extreme goes to whichever of the `candidates` it is, and to the first of those that tie. Returns
 * the function that gives a candidate's part of `slopes`, in a row that the next call overwrites.
 */
export function shareOfExtreme(
  { kernel, count }: Paths,
  candidates: readonly Address[],
  sign: number,
  slopes: Address,
): (candidate: number) => Address {
  const [extremes, marks, out] = [
    kernel.filled(LANES, -sign * Infinity),
    kernel.filled(LANES, 0),
    allocateRows(kernel),
  ];
  candidates.forEach((values, candidate) => kernel.wasm.markExtremes(values, extremes, marks, count, sign, candidate));
  return (candidate) => {
    kernel.wasm.keepMarked(slopes, marks, out, count, candidate);
    return out;
  };
}

/** A new row of the derivatives by an extreme's state, from `scale` · `slopes`, those by its value. */
function byState({ kernel, count, data }: Paths, values: Address, slopes: Address, scale: number): Address {
  const out = allocateRows(kernel);
  if (data.scale === "log") kernel.wasm.scaledProductBlock(slopes, values, out, count, scale);
  else kernel.wasm.affineBlock(slopes, out, count, scale, 0);
  return out;
}

/** `extremeAt`, with its derivatives. Its row is a new one. */
export function extremeOver(rows: Int32Array, sign: number, asset = 0): Underlying {
  const value = (paths: Paths): Address => extremeAt(paths, rows, sign, asset);
  return {
    value,
    adjoint(adjoints, slopes, scale = 1) {
      const { paths } = adjoints;
      const candidates = Array.from(rows, (row) => rowAt(paths.data.states[asset], row));
      const share = shareOfExtreme(paths, candidates, sign, byState(paths, value(paths), slopes, scale));
      rows.forEach((row, candidate) => adjoints.addToState(row, asset, share(candidate)));
    },
  };
}

/** The extreme at any moment from today on, in a new row. `uniforms` has a row for each step. */
export function continuousExtreme(uniforms: Address, sign: number): Underlying {
  return {
    value(paths) {
      const { kernel, count, data } = paths;
      const extremes = kernel.filled(count, paths.stateOf(data.spots[0]));
      kernel.wasm.bridgeExtremes(data.states[0], paths.variances(), uniforms, data.steps, extremes, count, sign);
      return toValues(paths, extremes, 0);
    },
    adjoint(adjoints, slopes, scale = 1) {
      const { paths } = adjoints;
      const { kernel, count, data } = paths;
      const { wasm } = kernel;
      const found = allocateRows(kernel, 4);
      const [extremes, steps, byStart, byVariance] = [paths.stateOf(data.spots[0]), 0, 1, 0].map((today, row) => {
        kernel.view(rowAt(found, row), LANES).fill(today);
        return rowAt(found, row);
      });
      wasm.locateBridgeExtremes(data.states[0], paths.variances(), uniforms, data.steps, found, count, sign);
      const whole = byState(paths, toValues(paths, extremes, 0), slopes, scale);
      const [byEnd, part] = [allocateRows(kernel), allocateRows(kernel)];
      wasm.multiplyBlock(byStart, whole, byStart, count);
      wasm.multiplyBlock(byVariance, whole, byVariance, count);
      wasm.mixRows(whole, byStart, byEnd, count, 1, -1, 0);
      const inStep = (all: Address, step: number): Address => (wasm.keepMarked(all, steps, part, count, step), part);
      for (let step = 0; step < data.steps; step++) {
        adjoints.addToState(step, 0, inStep(byStart, step));
        adjoints.addToState(step + 1, 0, inStep(byEnd, step));
        adjoints.addToVariance(step, 0, inStep(byVariance, step));
      }
    },
  };
}
