// The loop of every sampler that tests its candidates a block at a time.
import type { WasmonteError } from "../../errors.js";
import { Fault } from "../../generated/kernel-layouts.js";
import { doubleAt } from "../../kernel/address.js";
import { faultError } from "../../kernel/faults.js";
import type { Address } from "../../kernel/kernel.js";

/**
 * Tests from 1 to `missing` candidates, and writes the accepted ones at `out`. Testing no more than are missing leaves
 * the stream just past the last one accepted, so the draws do not depend on how the calls are split.
 */
type Batch = (out: Address, missing: number) => { tried: number; kept: number };

export class RejectionLoop {
  /** The candidates tested so far, and how many of them were accepted. */
  trials = 0;
  draws = 0;

  /** After `patience` rejections in a row it throws `giveUp()`. The default has a chance of e^−100 at an acceptance of 0.001. */
  constructor(
    private readonly patience = 100_000,
    private readonly giveUp = (): WasmonteError => faultError(Fault.Stuck),
  ) {}

  /** Writes `count` draws of `dimension` numbers each. */
  fill(out: Address, count: number, dimension: number, test: Batch): void {
    for (let done = 0, rejected = 0; done < count;) {
      const { tried, kept } = test(doubleAt(out, dimension * done), count - done);
      this.trials += tried;
      this.draws += kept;
      done += kept;
      rejected = kept > 0 ? 0 : rejected + tried;
      if (rejected >= this.patience) throw this.giveUp();
    }
  }
}
