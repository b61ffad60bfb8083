// Today's forward rates. Forward i is simple interest from starts[i] to ends[i], and is fixed at its start.
import { countUpTo } from "../../../numerics/sorted.js";

/** Today's simple forward rates, over consecutive periods. */
export class ForwardCurve {
  readonly size: number;
  readonly starts: readonly number[];
  readonly accruals: readonly number[];
  /** The discount factor of each period's end. */
  private readonly discounts: number[] = [];

  constructor(
    readonly ends: readonly number[],
    readonly forwards: readonly number[],
  ) {
    this.size = forwards.length;
    this.starts = [0, ...ends.slice(0, -1)];
    this.accruals = ends.map((end, i) => end - this.starts[i]);
    forwards.forEach((forward, i) =>
      this.discounts.push((this.discounts[i - 1] ?? 1) / (1 + this.accruals[i] * forward)),
    );
  }

  /** The period that runs just after `time`, or the last. */
  periodAt(time: number): number {
    return Math.min(countUpTo(this.ends, time), this.size - 1);
  }

  /** Linear within a period, which is what money does when it earns that period's rate. */
  discount(time: number): number {
    const i = this.periodAt(time);
    return this.discounts[i] * (1 + (this.ends[i] - time) * this.forwards[i]);
  }

  /**
   * ∂ log S / ∂ log f for each forward, where S is the rate of the swap over periods `first` up to `last`: the constant
   * weights with the shape correction, (12.22) of Jäckel (2002).
   */
  swapWeights(first: number, last: number): Float64Array {
    const { forwards, accruals, discounts } = this;
    const annuities = new Float64Array(last + 1);
    let floating = 0;
    for (let k = last - 1; k >= first; k--) {
      annuities[k] = annuities[k + 1] + accruals[k] * discounts[k];
      floating += accruals[k] * discounts[k] * forwards[k];
    }
    const swapRate = floating / annuities[first];
    return Float64Array.from(forwards, (forward, k) => {
      if (k < first || k >= last) return 0;
      const interest = accruals[k] * forward;
      return ((interest / (1 + interest)) * (discounts[last - 1] + swapRate * annuities[k])) / floating;
    });
  }
}
