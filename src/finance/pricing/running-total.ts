// The sum of quantity × value over some of a book's trades.
import type { ErrorBar, Estimate, WarningCode } from "../../statistics/estimate.js";
import type { TradeResult } from "./results.js";

export class RunningTotal {
  /** Whether every trade so far has a price. */
  complete = true;
  private value = 0;
  /** The sum of the trades' errors, which bounds that of the total whatever their covariances are. */
  private readonly bound: ErrorBar = { stdError: 0, halfWidth: 0 };
  private readonly codes = new Set<WarningCode>();

  add(trade: TradeResult, quantity: number): void {
    if (trade.error) {
      this.complete = false;
      return;
    }
    this.value += quantity * trade.value;
    this.bound.stdError += Math.abs(quantity) * trade.stdError;
    this.bound.halfWidth += Math.abs(quantity) * (trade.interval[1] - trade.value);
    for (const { code } of trade.warnings) this.codes.add(code);
  }

  /** `error` allows for the trades' shared paths, where that is known. */
  estimate({ stdError, halfWidth }: ErrorBar = this.bound): Estimate {
    const { value } = this;
    const warnings = [...this.codes].map((code) => ({ code, message: "Some of the trades have this warning." }));
    return { value, stdError, interval: [value - halfWidth, value + halfWidth], warnings };
  }
}
