// The LIBOR market model in reverse. Its discount factors and bonds are products of terms 1 + span · forward. No
// product watches one of its forwards all the time, so there are no derivatives by bridges' variances.
import { LiborSum } from "../../../generated/kernel-layouts.js";
import { type Address, doubleAt, NO_ADDRESS } from "../../../kernel/address.js";
import { withKernel } from "../../../kernel/kernel.js";
import { allocateRows, filledRows, rowAt } from "../../../kernel/rows.js";
import { log } from "../../../numerics/elementary.js";
import { asList } from "../../models/assets.js";
import { timeAt } from "../../models/grid.js";
import { type LiborSpec, liborOf, periodEnds } from "../../models/libor/spec.js";
import { liborSteps, nearbyLibor } from "../../models/libor/steps.js";
import type { ModelSpec } from "../../models/models.js";
import type { PathAdjoints } from "../../models/path-adjoints.js";
import { type SetUp, setUpTable, type SetUpTable } from "../set-up.js";
import type { Sink } from "../sinks.js";
import type { SchemeAdjoint } from "./adjoint.js";

const specOf = (spec: ModelSpec): LiborSpec => spec as unknown as LiborSpec;

export function liborAdjoint(base: SetUp): SchemeAdjoint | undefined {
  const [own, { times }] = [specOf(base.spec), base];
  // A forward with no volatility has no loadings to scale.
  if ([...asList(own.volatility), ...(own.swaptionVolatilities ?? [])].includes(0)) return undefined;
  const { curve, factors } = liborOf(own);
  const { size, starts, ends } = curve;
  const firsts = times.map((_, step) => curve.periodAt(timeAt(times, step)) + 1);
  const offsets = firsts.reduce((all, first) => [...all, all.at(-1)! + factors * (size - first)], [0]);
  const forwardTable = setUpTable(
    base,
    (spec) => [specOf(spec).forwards],
    (_, forwards) => forwards.map(log),
  );
  const loadingTable: SetUpTable = {
    size: offsets.at(-1)!,
    partsOf: (spec) =>
      Object.entries(spec).flatMap(([name, part]) => (name !== "forwards" || own.swaptionVolatilities ? [part] : [])),
    numbersOf({ spec, times: bumpedTimes }) {
      const numbers = new Float64Array(this.size);
      liborSteps(nearbyLibor(specOf(spec), own, times), bumpedTimes).forEach(({ loadings }, step) =>
        numbers.set(loadings.data, offsets[step]),
      );
      return numbers;
    },
  };
  // Every span is between two dates of the calendar, but for those that start today.
  const todayTable = setUpTable(
    base,
    (spec) => [specOf(spec).tenors],
    (_, tenors) => [periodEnds({ ...own, tenors })[0]],
  );

  /** Adds the derivatives of `sign` · log(1 + span · f), for forward `i` at `row`, whose own derivatives are `slopes`. */
  function addGrowth(
    adjoints: PathAdjoints,
    sink: Sink,
    slopes: Address,
    row: number,
    i: number,
    span: number,
    sign: number,
    fromToday: boolean,
  ): void {
    const { kernel, count, data } = adjoints.paths;
    const [forwards, bySpan] = [rowAt(data.states[i], row), allocateRows(kernel)];
    kernel.wasm.perGrowth(slopes, forwards, bySpan, count, span, sign);
    if (fromToday) sink.open(todayTable)?.add(0, bySpan);
    kernel.wasm.divideBlock(bySpan, forwards, bySpan, count);
    adjoints.states[i].add(row, span, bySpan);
  }

  /** A step discounts at the forward of its period, from its start to the period's end, and back to its own end. */
  function sweepDeflators(adjoints: PathAdjoints, sink: Sink): void {
    const { kernel, count } = adjoints.paths;
    const later = filledRows(kernel, 1, 0);
    for (let step = times.length - 1; step >= 0; step--) {
      const [slopes, i] = [adjoints.deflators.at(step + 1), firsts[step] - 1];
      if (slopes !== undefined) kernel.wasm.addScaledBlock(slopes, later, count, 1);
      withKernel(() => {
        addGrowth(adjoints, sink, later, step, i, ends[i] - timeAt(times, step), -1, step === 0);
        addGrowth(adjoints, sink, later, step, i, ends[i] - times[step], 1, false);
      });
    }
  }

  return {
    isSingular: ([name]) =>
      factors === 1 && own.factors === undefined && size > 2 && (name === "correlation" || name === "decorrelation"),

    bond(row, tenor, slopes, adjoints, sink) {
      const time = timeAt(times, row);
      const last = curve.periodAt(time + tenor);
      for (let i = curve.periodAt(time); i <= last; i++) {
        withKernel(() => addGrowth(adjoints, sink, slopes, row, i, ends[i] - Math.max(starts[i], time), -1, false));
      }
      addGrowth(adjoints, sink, slopes, row, last, ends[last] - time - tenor, 1, false);
    },

    sweep(adjoints, { brownian }, sink) {
      const { kernel, count, data } = adjoints.paths;
      const { wasm } = kernel;
      sweepDeflators(adjoints, sink);
      const moves = liborSteps(own, times);
      const loadings = sink.open(loadingTable);
      const [byLogs, shares] = [filledRows(kernel, size, 0), allocateRows(kernel, 2 * size)];
      const byLoadings = loadings ? allocateRows(kernel, factors) : NO_ADDRESS;
      const addOwn = (row: number, i: number): void => {
        const slopes = adjoints.states[i].at(row);
        if (slopes !== undefined)
          wasm.addProductBlock(slopes, rowAt(data.states[i], row), rowAt(byLogs, i), rowAt(byLogs, i), count, 1);
      };

      for (let step = times.length - 1; step >= 0; step--) {
        const { first, loadings: table } = moves[step];
        const [used, normals] = [Math.min(factors, size - first), rowAt(brownian, step * factors)];
        const loadingsOf = (i: number): Address => doubleAt(table.address(kernel), factors * (i - first));
        for (let i = 0; i < size; i++) addOwn(step + 1, i);
        withKernel(() => {
          const sums = filledRows(kernel, LiborSum.Length * used, 0);
          for (let i = first; i < size; i++) {
            wasm.liborShares(
              rowAt(data.states[i], step),
              loadingsOf(i),
              used,
              normals,
              sums,
              rowAt(shares, 2 * i),
              count,
              curve.accruals[i],
            );
          }
          for (let i = size - 1; i >= first; i--) {
            const entry = factors * (i - first);
            wasm.liborAdjoint(
              loadingsOf(i),
              used,
              normals,
              sums,
              rowAt(shares, 2 * i),
              rowAt(byLogs, i),
              byLoadings,
              count,
            );
            for (let k = 0; loadings && k < used; k++) loadings.add(offsets[step] + entry + k, rowAt(byLoadings, k));
          }
        });
      }
      const forwards = sink.open(forwardTable);
      for (let i = 0; forwards && i < size; i++) {
        addOwn(0, i);
        forwards.add(i, rowAt(byLogs, i));
      }
    },
  };
}
