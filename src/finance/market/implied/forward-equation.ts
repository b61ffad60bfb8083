// Call prices under a local volatility, from Dupire's forward equation on a grid of strikes.
import { DupireScratch, StrikeStencil } from "../../../generated/kernel-layouts.js";
import { withKernel } from "../../../kernel/kernel.js";
import { packSlots } from "../../../kernel/struct.js";
import { Table } from "../../../kernel/table.js";
import { exp, log, square } from "../../../numerics/elementary.js";
import { countUpTo } from "../../../numerics/sorted.js";
import type { CashDividend } from "../forward.js";
import { atTheMoney, type Quote, type Slice } from "./quotes.js";

// With these the equation's own error is under 1 basis point of volatility within three standard deviations.
/** The gap between log strikes, as a share of their distance from the money or of the first expiry's deviation. */
const RELATIVE_GAP = 0.05;
const WIDEST_GAP = 0.1;
/** The grid reaches this many of the highest quoted volatility's deviations to either side. */
const REACH = 7;
const WIDEST_REACH = 30;
/** Time steps up to an expiry, of which those before the last expiry have been taken. */
const STEPS = 32;
const FEWEST_STEPS = 4;
/** More columns than this leave the L2 cache. */
const COLUMNS = 32;

/** A volatility at each of some rising log strikes: straight between them, and level beyond. */
export interface Smile {
  knots: readonly number[];
  volatilities: readonly number[];
}

/** One of several problems that are solved side by side: call prices at the grid's strikes, and what moves them on. */
export interface Evolution {
  calls: Float64Array;
  smile: Smile;
  dividends: readonly CashDividend[];
}

function logStrikes(slices: readonly Slice[]): number[] {
  const finest = Math.min(...slices.map((slice) => atTheMoney(slice) * Math.sqrt(slice.expiry)));
  const reaches = slices.map(
    ({ expiry, forward, quotes }) =>
      REACH * Math.sqrt(expiry) * Math.max(...quotes.map(({ volatility }) => volatility)) - log(forward),
  );
  const upper = [0];
  for (let x = 0, reach = Math.min(Math.max(...reaches), WIDEST_REACH); x < reach; upper.push(x)) {
    x += Math.min(RELATIVE_GAP * Math.sqrt(square(finest) + square(x)), WIDEST_GAP);
  }
  return [
    ...upper
      .slice(1)
      .reverse()
      .map((x) => -x),
    ...upper,
  ];
}

/** The solver for one surface. Its grid is fixed, so that nearby problems differ smoothly. */
export class ForwardEquation {
  private readonly logs: number[];
  private readonly strikes: Float64Array;
  private readonly stencils: Table;

  constructor(slices: readonly Slice[]) {
    this.logs = logStrikes(slices);
    const strikes = (this.strikes = Float64Array.from(this.logs, exp));
    const stencils = Array.from(strikes, (strike, i) => {
      const [below, above] = [strike - (strikes[i - 1] ?? 0), (strikes[i + 1] ?? 2 * strike) - strike];
      const span = below + above;
      return {
        DifferenceBelow: 2 / (below * span),
        DifferenceAbove: 2 / (above * span),
        AverageBelow: (below * span - square(above)) / (6 * below * span),
        AverageAbove: (above * span - square(below)) / (6 * above * span),
      };
    });
    this.stencils = new Table(packSlots(StrikeStencil, stencils));
  }

  /** The calls that expire today. */
  payoff(): Float64Array {
    return this.strikes.map((strike) => Math.max(1 - strike, 0));
  }

  /** A quote's option, given the calls of its expiry. Below the grid a call is straight, so put-call parity holds. */
  priceOf(calls: Float64Array, { strike, isPut }: Pick<Quote, "strike" | "isPut">): number {
    return this.callAt(calls, strike) - (isPut ? calls[0] + this.strikes[0] - strike : 0);
  }

  /** The calls of each evolution at time `to`, given those at `from`. All must have their dividends on the same dates. */
  advance(evolutions: readonly Evolution[], from: number, to: number): Float64Array[] {
    const results: Float64Array[] = [];
    for (let first = 0; first < evolutions.length; first += COLUMNS) {
      const some = evolutions.slice(first, first + COLUMNS);
      let [calls, now] = [some.map((each) => each.calls), from];
      some[0].dividends.forEach(({ time }, i) => {
        if (time <= from || time > to) return;
        calls = this.diffuse(calls, some, now, time).map((line, j) => this.paid(line, some[j].dividends[i].amount));
        now = time;
      });
      results.push(...(now < to ? this.diffuse(calls, some, now, to) : calls));
    }
    return results;
  }

  /** A call just after a dividend is the call just before it whose strike is higher by the dividend. */
  private paid(calls: Float64Array, dividend: number): Float64Array {
    return this.strikes.map((strike) => this.callAt(calls, strike + dividend));
  }

  /** By Lagrange's cubic through the four nearest strikes. */
  private callAt(calls: Float64Array, strike: number): number {
    const { strikes } = this;
    const i = Math.min(Math.max(countUpTo(strikes, strike) - 2, 0), strikes.length - 4);
    if (strike >= strikes[i + 3]) return 0;
    const a = strikes[i] - strike;
    const b = strikes[i + 1] - strike;
    const c = strikes[i + 2] - strike;
    const d = strikes[i + 3] - strike;
    const lower = (calls[i] * b) / ((c - a) * (d - a)) - (calls[i + 1] * a) / ((c - b) * (d - b));
    const upper = (calls[i + 2] * d) / ((c - a) * (c - b)) - (calls[i + 3] * c) / ((d - a) * (d - b));
    return (lower * c * d) / (b - a) + (upper * a * b) / (d - c);
  }

  private diffuse(calls: Float64Array[], evolutions: readonly Evolution[], from: number, to: number): Float64Array[] {
    const { logs, strikes } = this;
    const columns = calls.length + (calls.length % 2);
    const size = strikes.length * columns;
    const steps = Math.max(Math.ceil((STEPS * (to - from)) / to), FEWEST_STEPS);
    return withKernel((kernel) => {
      const [masses, prices] = [kernel.filled(size, 1), kernel.filled(size, 0)];
      const [scratch, stencils] = [kernel.allocate(DupireScratch.Length * size), this.stencils.address(kernel)];
      const [massView, priceView] = [kernel.view(masses, size), kernel.view(prices, size)];
      for (let column = 0; column < calls.length; column++) {
        const { knots, volatilities } = evolutions[column].smile;
        const line = calls[column];
        for (let i = 0, next = 0, at = column; i < logs.length; i++, at += columns) {
          while (next < knots.length && knots[next] < logs[i]) next++;
          let volatility = volatilities[Math.max(next - 1, 0)];
          if (next > 0 && next < knots.length) {
            volatility +=
              ((volatilities[next] - volatility) * (logs[i] - knots[next - 1])) / (knots[next] - knots[next - 1]);
          }
          massView[at] = 2 / square(volatility * strikes[i]);
          priceView[at] = line[i];
        }
      }
      kernel.wasm.dupireSteps(stencils, masses, prices, scratch, strikes.length, columns, steps, (to - from) / steps);
      return calls.map((_, column) => {
        const line = new Float64Array(strikes.length);
        for (let i = 0; i < line.length; i++) line[i] = priceView[i * columns + column];
        return line;
      });
    });
  }
}
