// The Greeks, sensitivities and scenarios of a book's total and of its groups.
import { square } from "../../numerics/elementary.js";
import { criticalValue } from "../../statistics/estimate.js";
import { type BookJob, type Row, weightOf } from "./plan-book.js";
import type { BookTotal, ScenarioResult, Sensitivity, TradePrice, TradeResult } from "./results.js";
import { batchError, riskEstimates, type RiskTally } from "./risk-tally.js";
import { RunningTotal } from "./running-total.js";
import { type Totals, totalsOf } from "./totals.js";

/** Sets an own field, whatever its name: a user's underlying may be called `__proto__`. */
function put<Value>(record: Record<string, Value>, name: string, value: Value): void {
  Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

export class BookRisk {
  private readonly totals: Totals;
  private readonly values: Float64Array;
  /** The sums of the trades' errors, which bound those of the totals. */
  private readonly bounds: Float64Array;
  private readonly groups = new Map<string, RunningTotal>();
  /** Whether a trade that failed might belong to any group. */
  private hasStray = false;

  constructor(
    private readonly job: BookJob,
    private readonly tally: RiskTally | undefined,
  ) {
    this.totals = totalsOf(job);
    [this.values, this.bounds] = [0, 1].map(() => new Float64Array(this.totals.names.length));
  }

  add(index: number, trade: TradeResult): void {
    const row = this.job.rows[index];
    if (row.group !== undefined) {
      if (!this.groups.has(row.group)) this.groups.set(row.group, new RunningTotal());
      this.groups.get(row.group)!.add(trade, weightOf(row));
    }
    if (trade.error) this.hasStray ||= row.group === undefined;
    else this.addNumbers(row, trade, index);
  }

  /**
   * Adds the risk to `total`, and returns that of the groups and the scenarios. `paths` is what every trade ran, if the
   * batches of the totals hold all of those and nothing else.
   */
  finish(
    total: BookTotal,
    complete: boolean,
    paths: number | undefined,
  ): { groups?: Record<string, BookTotal>; scenarios?: ScenarioResult[] } {
    const shifts = this.job.rows.find(({ terms }) => terms)?.terms!.scenarios?.shifts ?? [];
    const scenarios = shifts.map(({ name }): ScenarioResult => ({ name, change: { value: 0, stdError: 0 } }));
    const groups = new Map<string | undefined, BookTotal>([[undefined, total]]);
    for (const [place, name] of this.totals.names.entries()) {
      const { stdError, batches } = this.errorOf(place, paths);
      const number: Sensitivity = { value: this.values[place], stdError };
      if (name.of === "value" && name.group !== undefined && this.groups.get(name.group)!.complete && !this.hasStray) {
        const error =
          batches === undefined ? undefined : { stdError, halfWidth: criticalValue(batches - 1) * stdError };
        groups.set(name.group, this.groups.get(name.group)!.estimate(error));
      }
      const sum = groups.get(name.group);
      // A sensitivity that one of the trades lacks is left out, and that trade's warning says so.
      if (!sum || !Number.isFinite(number.value)) continue;
      if (name.of === "sensitivity") (sum.sensitivities ??= {})[name.key] = number;
      else if (name.of === "greek" && name.underlying === undefined) (sum.greeks ??= {})[name.name] = number;
      else if (name.of === "greek") put((sum.greeks![name.name]!.byUnderlying ??= {}), name.underlying!, number);
      else if (name.of === "scenario" && name.group === undefined) scenarios[name.index].change = number;
      else if (name.of === "scenario") put((scenarios[name.index].groups ??= {}), name.group!, number);
    }
    groups.delete(undefined);
    return {
      ...(this.groups.size > 0 && !this.hasStray && { groups: Object.fromEntries(groups) }),
      ...(shifts.length > 0 && complete && { scenarios }),
    };
  }

  private addNumbers(row: Row, { value, stdError, greeks = {} }: TradePrice, index: number): void {
    const outputs = [{ value, stdError }, ...Object.values(greeks)];
    const risk = this.tally?.trades[index];
    const extra = risk && riskEstimates(risk);
    const values = [...outputs.flatMap((output) => output.value), ...(extra?.values ?? [])];
    const errors = [...outputs.flatMap((output) => output.stdError), ...(extra?.errors ?? [])];
    const [{ numbers, targets, factors }, weight] = [this.totals.termsOf(row), weightOf(row)];
    for (let i = 0; i < numbers.length; i++) {
      this.values[targets[i]] += weight * factors[i] * values[numbers[i]];
      this.bounds[targets[i]] += Math.abs(weight * factors[i]) * errors[numbers[i]];
    }
  }

  private errorOf(place: number, paths: number | undefined): { stdError: number; batches?: number } {
    const { tally } = this;
    // Numbers with no error, such as exact values, add up to none.
    if (!tally || paths === undefined || this.bounds[place] === 0) return { stdError: this.bounds[place] };
    const all = tally.totalSizes.reduce((sum, size) => sum + size);
    const mean = tally.totalSums.reduce((sum, sums) => sum + sums[place], 0) / paths;
    let [squares, batches] = [0, 0];
    for (const [slot, sums] of tally.totalSums.entries()) {
      const size = (tally.totalSizes[slot] * paths) / all;
      if (size === 0) continue;
      squares += square(sums[place] - size * mean) / size;
      batches++;
    }
    return { stdError: batchError(mean, squares, batches, paths), batches };
  }
}
