// The sum of quantity × value over some of a book's trades.
import type { ErrorBar, Estimate, WarningCode } from "../../statistics/estimate.js";
import type { TradeResult } from "./results.js";

/** Two reaches that differ by a smaller share do so by rounding. */
const EVEN_WITHIN = 1e-4;

export class RunningTotal {
  /** Whether every trade so far has a price. */
  complete = true;
  private value = 0;
  /** The sum of the trades' errors, which bounds that of the total whatever their covariances are. */
  private readonly bound = { stdError: 0, below: 0, above: 0 };
  private readonly codes = new Set<WarningCode>();

  add(trade: TradeResult, quantity: number): void {
    if (trade.error) {
      this.complete = false;
      return;
    }
    this.value += quantity * trade.value;
    this.bound.stdError += Math.abs(quantity) * trade.stdError;
    const reaches = trade.interval.map((end) => quantity * (end - trade.value));
    this.bound.below -= Math.min(...reaches);
    this.bound.above += Math.max(...reaches);
    for (const { code } of trade.warnings) this.codes.add(code);
  }

  /** `error` allows for the trades' shared paths, where that is known. */
  estimate(error?: ErrorBar): Estimate {
    const { value, bound } = this;
    const { stdError } = error ?? bound;
    // Where the trades' intervals allow for a long tail, that of the total does so in proportion.
    const isEven = Math.abs(bound.above - bound.below) <= EVEN_WITHIN * bound.above;
    const [below, above] = [bound.below, bound.above].map((reach) =>
      !error ? reach : isEven ? error.halfWidth : (reach * stdError) / bound.stdError,
    );
    const warnings = [...this.codes].map((code) => ({ code, message: "Some of the trades have this warning." }));
    return { value, stdError, interval: [value - below, value + above], warnings };
  }
}
