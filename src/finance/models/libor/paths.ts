// A block of paths of the LIBOR market model, with their discount factors and bonds.
import { bytesOf, DOUBLE_BYTES, doubleAt } from "../../../kernel/address.js";
import type { Address, Kernel } from "../../../kernel/kernel.js";
import { allocateRows, LANES, ROW_BYTES, rowAt } from "../../../kernel/rows.js";
import { dot } from "../../../numerics/linalg/vectors.js";
import type { Draws } from "../../../samplers/core/draws.js";
import { timeAt } from "../grid.js";
import { Paths, rowsFrom } from "../paths.js";
import type { ForwardCurve } from "./forward-curve.js";
import type { LiborStep } from "./steps.js";

interface Plan {
  curve: ForwardCurve;
  factors: number;
  times: readonly number[];
  moves: readonly LiborStep[];
}

function stepForwards(kernel: Kernel, draws: Draws, { curve, factors, moves }: Plan): Address[] {
  const { count, brownian } = draws;
  const states = curve.forwards.map((forward) => rowsFrom(kernel, forward, moves.length));
  const [sums, scratch] = [allocateRows(kernel, 2 * factors), allocateRows(kernel, 2)];
  for (const [step, { first, loadings }] of moves.entries()) {
    const [table, normals] = [loadings.address(kernel), rowAt(brownian, step * factors)];
    // There are no more components than living forwards.
    const used = Math.min(factors, curve.size - first);
    kernel.view(sums, (2 * used * ROW_BYTES) / DOUBLE_BYTES).fill(0);
    for (const [i, matrix] of states.entries()) {
      const [row, own] = [rowAt(matrix, step), doubleAt(table, factors * (i - first))];
      if (i < first) kernel.copyBytes(row, rowAt(row, 1), bytesOf(count));
      else kernel.wasm.liborStep(row, own, used, normals, sums, scratch, count, curve.accruals[i]);
    }
  }
  return states;
}

/** One block of paths, in the current scope's scratch memory. */
export function liborPaths(kernel: Kernel, draws: Draws, plan: Plan): Paths {
  const { curve, factors, times, moves } = plan;
  const { count } = draws;
  const states = stepForwards(kernel, draws, plan);
  const { wasm } = kernel;
  const { ends, starts } = curve;
  const steps = times.length;
  const deflators = rowsFrom(kernel, 1, steps);
  for (const [step, to] of times.entries()) {
    const from = timeAt(times, step);
    const i = curve.periodAt(from);
    wasm.discountAtForward(
      rowAt(deflators, step),
      rowAt(states[i], step),
      rowAt(deflators, step + 1),
      count,
      ends[i] - from,
      ends[i] - to,
    );
  }

  /** Row i is the price, at the time of `row`, of the bond that ends when period i starts, or 1 if that is past. */
  function bondsToStarts(row: number): Address {
    const time = timeAt(times, row);
    const prices = allocateRows(kernel, curve.size);
    kernel.view(rowAt(prices, curve.periodAt(time)), LANES).fill(1);
    for (let i = curve.periodAt(time); i < curve.size - 1; i++) {
      wasm.discountAtForward(
        rowAt(prices, i),
        rowAt(states[i], row),
        rowAt(prices, i + 1),
        count,
        ends[i] - Math.max(starts[i], time),
        0,
      );
    }
    return prices;
  }

  function bond(row: number, tenor: number): Address {
    const time = timeAt(times, row);
    const i = curve.periodAt(time + tenor);
    const [atStart, prices] = [
      rowAt(
        paths.shared(`bonds ${row}`, () => bondsToStarts(row)),
        i,
      ),
      allocateRows(kernel),
    ];
    wasm.discountAtForward(
      atStart,
      rowAt(states[i], row),
      prices,
      count,
      ends[i] - Math.max(starts[i], time),
      ends[i] - time - tenor,
    );
    return prices;
  }

  function variances(asset: number): Address {
    const out = allocateRows(kernel, steps);
    for (const [step, { first, loadings: table }] of moves.entries()) {
      const own = table.data.subarray(factors * (asset - first)).subarray(0, asset < first ? 0 : factors);
      const row = rowAt(out, step);
      kernel.wasm.multiplyBlock(rowAt(states[asset], step), rowAt(states[asset], step + 1), row, count);
      kernel.wasm.affineBlock(row, row, count, dot(own, own), 0);
    }
    return out;
  }

  const paths = new Paths(kernel, {
    count,
    steps,
    spots: curve.forwards,
    scale: "level",
    states,
    variances,
    deflators,
    bond,
  });
  return paths;
}
