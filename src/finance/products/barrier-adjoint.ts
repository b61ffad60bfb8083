// The derivatives of a barrier option: through its payment, and through whether and when its barrier is touched.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, LANES, rowAt } from "../../kernel/rows.js";
import type { PathAdjoints } from "../models/path-adjoints.js";
import type { Paths } from "../models/paths.js";
import type { BarrierWatch } from "./barrier-watch.js";
import type { Payoff } from "./product.js";
import { smoothingWidth } from "./smoothing.js";
import { type Right, vanillaValue } from "./terms.js";
import { vanillaSlopes } from "./vanilla.js";

interface BarrierTerms {
  right: Right;
  strike: number;
  level: number;
  /** 1 for a barrier above the asset, and −1 for one below. */
  side: number;
  knocksIn: boolean;
  rebate: number;
  paidAtHit: boolean;
}

/**
 * Continuous watching needs no smoothing, as the chance of survival is continuous in the path's points. `slopes` are the
 * derivatives by the logarithm of that chance.
 */
function bridgeAdjoint(adjoints: PathAdjoints, { level }: BarrierTerms, slopes: Address): void {
  const { paths } = adjoints;
  const { kernel, count, data } = paths;
  const [out, variances] = [allocateRows(kernel, 3), paths.variances()];
  for (let step = 0; step < data.steps; step++) {
    const path = rowAt(data.states[0], step);
    kernel.wasm.bridgeSlopes(path, rowAt(variances, step), slopes, out, count, paths.stateOf(level));
    adjoints.addToState(step, 0, out);
    adjoints.addToState(step + 1, 0, rowAt(out, 1));
    adjoints.addToVariance(step, 0, rowAt(out, 2));
  }
}

/** The window at each date follows the path's move since the date before or until the next, whichever is smaller. */
function touchWidths(pilot: Paths, rows: Int32Array, level: number): number[] {
  const { kernel, count, data } = pilot;
  const move = allocateRows(kernel);
  const widths = Array.from(rows, (row, date) => {
    kernel.wasm.mixRows(rowAt(data.states[0], row), rowAt(data.states[0], rows[date - 1] ?? 0), move, count, 1, -1, 0);
    return Math.min(
      smoothingWidth(pilot, move),
      smoothingWidth(pilot, rowAt(data.states[0], row), pilot.stateOf(level)),
    );
  });
  return widths.map((width, date) => Math.min(width, widths[date + 1] || Infinity));
}

/** What a path is worth, in today's money, by how its barrier turns out. */
interface Outcomes {
  /** If it is never touched. This row is overwritten. */
  untouched: Address;
  /** If it is first touched at `row`. */
  touchedAt(row: number): Address;
  /** Touched less untouched, for a path that ends just on the barrier. A window across the payoff's kink would bias it. */
  finalJump: Address;
}

/** Watching on dates. Returns the row of each path's first touch, as an index into `rows`. */
function datesAdjoint(
  adjoints: PathAdjoints,
  { level, side }: BarrierTerms,
  rows: Int32Array,
  widths: readonly number[],
  { untouched: later, touchedAt, finalJump }: Outcomes,
): Address {
  const { paths } = adjoints;
  const { kernel, count, data } = paths;
  const { wasm } = kernel;
  const bound = paths.stateOf(level);
  const [firstTouches, slopes] = [kernel.filled(LANES, Infinity), allocateRows(kernel)];
  for (let date = rows.length - 1; date >= 0; date--) {
    wasm.markCrossings(rowAt(data.states[0], rows[date]), firstTouches, count, bound, side, date);
  }
  for (let date = rows.length - 1; date >= 0; date--) {
    const [states, touched] = [rowAt(data.states[0], rows[date]), touchedAt(rows[date])];
    if (widths[date] > 0) {
      wasm.mixRows(touched, later, slopes, count, 1, -1, 0);
      const jumps = rows[date] === data.steps ? finalJump : slopes;
      wasm.touchSlopes(states, jumps, firstTouches, slopes, count, date, bound, side, widths[date]);
      adjoints.addToState(rows[date], 0, slopes);
    }
    wasm.copyCrossings(states, touched, later, count, bound, side);
  }
  return firstTouches;
}

function outcomesOf(paths: Paths, { right, strike, level, knocksIn, rebate, paidAtHit }: BarrierTerms): Outcomes {
  const { kernel, count, data } = paths;
  const last = data.steps;
  const rebateAt = (row: number): Address => paths.discount(kernel.filled(LANES, rebate), row);
  const [option, lateRebate] = [vanillaValue(paths, paths.spot(last), last, right, strike), rebateAt(last)];
  const finalJump = vanillaValue(paths, kernel.filled(LANES, level), last, right, strike);
  const sign = knocksIn ? 1 : -1;
  kernel.wasm.mixRows(finalJump, lateRebate, finalJump, count, sign, -sign, 0);
  if (knocksIn) return { untouched: lateRebate, touchedAt: () => option, finalJump };
  return { untouched: option, touchedAt: paidAtHit ? rebateAt : () => lateRebate, finalJump };
}

/** `rows` are those of the dates, if it is watched on dates. There is none for a rebate at the moment of a continuous touch. */
export function barrierAdjoint(
  terms: BarrierTerms,
  watch: BarrierWatch,
  rows: Int32Array | undefined,
): Payoff["adjoint"] {
  const { right, strike, knocksIn, paidAtHit } = terms;
  if (paidAtHit && !rows) return undefined;
  return (pilot) => {
    const widths = rows && touchWidths(pilot(), rows, terms.level);
    return {
      smoothed: rows !== undefined,
      sweep(adjoints, _, values) {
        const { paths } = adjoints;
        const { kernel, count, data } = paths;
        const { wasm } = kernel;
        const [last, survival, scratch] = [data.steps, watch.survival(paths), allocateRows(kernel)];

        wasm.affineBlock(survival, scratch, count, knocksIn ? -1 : 1, knocksIn ? 1 : 0);
        wasm.multiplyBlock(scratch, vanillaSlopes(paths, paths.spot(last), last, right, strike), scratch, count);
        adjoints.addToSpot(last, 0, scratch);
        adjoints.addToDeflator(last, values);

        const outcomes = outcomesOf(paths, terms);
        if (!rows) {
          wasm.mixRows(outcomes.untouched, outcomes.touchedAt(last), scratch, count, 1, -1, 0);
          wasm.multiplyBlock(scratch, survival, scratch, count);
          return bridgeAdjoint(adjoints, terms, scratch);
        }
        const firstTouches = datesAdjoint(adjoints, terms, rows, widths!, outcomes);
        if (!paidAtHit) return;
        // A path that is knocked out is discounted from its touch, and not from maturity.
        rows.forEach((row, date) => {
          wasm.keepMarked(values, firstTouches, scratch, count, date);
          adjoints.addToDeflator(row, scratch);
          adjoints.addToDeflator(last, scratch, -1);
        });
      },
    };
  };
}
