// Averages of an asset over fixings, some of which may be past.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import { Table } from "../../kernel/table.js";
import { sum } from "../../numerics/basic.js";
import { log } from "../../numerics/elementary.js";
import { scheduleKey } from "../models/grid.js";
import type { Model } from "../models/model.js";
import type { Paths } from "../models/paths.js";
import type { LogLaw } from "./black.js";
import type { Underlying } from "./vanilla.js";

/** The mean of the asset at these rows and of the values in `past`. */
export function arithmeticAverage(rows: Int32Array, past: readonly number[], asset = 0): Underlying {
  const table = new Table(rows);
  const fixings = rows.length + past.length;
  const sumKey = `sum ${asset} ${scheduleKey(rows)}`;
  const key = `${sumKey} ${past}`;
  return {
    value: (paths) =>
      paths.shared(key, () => {
        const { kernel, count, data } = paths;
        const inLogs = data.scale === "log";
        const sums = paths.sharedAcrossSpots(sumKey, () => {
          const out = allocateRows(kernel);
          kernel.wasm[inLogs ? "sumExpRows" : "sumRows"](
            data.states[asset],
            table.address(kernel),
            rows.length,
            out,
            count,
          );
          return out;
        });
        const out = allocateRows(kernel);
        kernel.wasm.affineBlock(sums, out, count, (inLogs ? data.spots[asset] : 1) / fixings, sum(past) / fixings);
        return out;
      }),
    adjoint(adjoints, slopes, scale = 1) {
      const { kernel, count, data } = adjoints.paths;
      const { wasm } = kernel;
      // By a logarithm the derivative is slope · S, which is made from that of the fixing before.
      const byState = data.scale === "log" ? allocateRows(kernel) : slopes;
      for (let i = 0; i < rows.length; i++) {
        const states = rowAt(data.states[asset], rows[i]);
        if (
          byState !== slopes &&
          (i === 0 || !wasm.growRow(rowAt(data.states[asset], rows[i - 1]), states, byState, count))
        ) {
          wasm.expRows(states, byState, 1, count, data.spots[asset]);
          wasm.multiplyBlock(byState, slopes, byState, count);
        }
        adjoints.addToState(rows[i], asset, byState, scale / fixings);
      }
    },
  };
}

/** The geometric mean of the same, for the first asset. It is not a number on a path that goes below zero. */
export function geometricAverage(rows: Int32Array, past: readonly number[]): Underlying {
  const table = new Table(rows);
  const fixings = rows.length + past.length;
  const key = `geometric ${scheduleKey(rows)} ${past}`;
  const value = (paths: Paths): Address =>
    paths.shared(key, () => {
      const { kernel, count, data } = paths;
      let [logs, unit] = [data.states[0], data.spots[0]];
      if (data.scale === "level") {
        [logs, unit] = [allocateRows(kernel, data.steps + 1), 1];
        for (const row of rows) kernel.wasm.logBlock(rowAt(data.states[0], row), rowAt(logs, row), count);
      }
      const out = allocateRows(kernel);
      kernel.wasm.sumRows(logs, table.address(kernel), rows.length, out, count);
      kernel.wasm.affineBlock(out, out, count, 1 / fixings, sum(past.map((x) => log(x / unit))) / fixings);
      kernel.wasm.expRows(out, out, 1, count, unit);
      return out;
    });
  return {
    value,
    adjoint(adjoints, slopes, scale = 1) {
      const { paths } = adjoints;
      const { kernel, count, data } = paths;
      const byLog = allocateRows(kernel);
      const byState = data.scale === "log" ? byLog : allocateRows(kernel);
      kernel.wasm.scaledProductBlock(slopes, value(paths), byLog, count, scale / fixings);
      for (const row of rows) {
        if (data.scale === "level") kernel.wasm.divideBlock(byLog, paths.spot(row), byState, count);
        adjoints.addToState(row, 0, byState);
      }
    },
  };
}

/** The law of the geometric average, where the model is lognormal (Kemna and Vorst 1990). */
export function geometricAverageLaw(
  model: Model,
  dates: readonly number[],
  past: readonly number[],
): LogLaw | undefined {
  if (!model.logReturn) return undefined;
  const fixings = dates.length + past.length;
  let mean = sum(past.map(log)) + dates.length * log(model.spots[0]);
  let variance = 0;
  for (const [i, date] of dates.entries()) {
    const law = model.logReturn(0, date);
    mean += law.mean;
    // A fixing's covariance with each later one is its own variance.
    variance += law.variance * (2 * (dates.length - i) - 1);
  }
  return { mean: mean / fixings, variance: variance / (fixings * fixings) };
}
