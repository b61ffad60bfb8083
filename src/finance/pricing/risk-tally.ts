// What a run has seen of its trades' risk. It does not grow with the paths, and checkpoints store it as it is.
import type { MergedSegment } from "../../engine/estimation-job.js";
import { square } from "../../numerics/elementary.js";
import { type BookJob, riskCount, weightOf } from "./plan-book.js";
import type { TradeError } from "./results.js";
import { totalsOf } from "./totals.js";

/** The batches of the totals, into which those of the segments are dealt in turn. */
const TOTAL_BATCHES = 64;

/** The risk of one segment of one group. */
export interface RiskPart {
  /** For each batch: its paths, and the sums over them of every trade's outputs, sensitivities and scenario changes. */
  sizes: number[];
  sums: Float64Array[];
  /** The trades that a scenario was refused for. */
  errors: [estimand: number, error: TradeError][];
}

/** One trade's sensitivities, and then its scenarios' changes. */
export interface TradeRisk {
  paths: number;
  batches: number;
  means: Float64Array;
  /** Σ size · (batch mean − mean)² over the batches. */
  squares: Float64Array;
  /** The replications that are still growing, by number. */
  open: Record<number, { size: number; sums: Float64Array }>;
  error?: TradeError;
}

export interface RiskTally {
  /** By row. */
  trades: Record<number, TradeRisk>;
  /** For each of `TOTAL_BATCHES`: the paths of all trades together, and the sum of each number of `totalsOf`. */
  totalSizes: Float64Array;
  totalSums: Float64Array[];
}

/** West's (1979) weighted form of Welford's update. */
function addBatch(risk: TradeRisk, size: number, sums: Float64Array): void {
  const { means, squares } = risk;
  const share = size / (risk.paths + size);
  for (let i = 0; i < means.length; i++) {
    const shift = sums[i] / size - means[i];
    means[i] += share * shift;
    squares[i] += risk.paths * share * square(shift);
  }
  risk.paths += size;
  risk.batches++;
}

function addToReplication(
  risk: TradeRisk,
  replication: number,
  size: number,
  sums: Float64Array,
  fullSize: number,
): void {
  const open = (risk.open[replication] ??= { size: 0, sums: new Float64Array(sums.length) });
  open.size += size;
  sums.forEach((sum, i) => (open.sums[i] += sum));
  if (open.size < fullSize) return;
  addBatch(risk, open.size, open.sums);
  delete risk.open[replication];
}

export function mergeRisk(
  state: unknown,
  part: unknown,
  { group, index, segment, stoppedAt }: MergedSegment,
  job: BookJob,
): RiskTally {
  const totals = totalsOf(job);
  const tally = (state as RiskTally | undefined) ?? {
    trades: {},
    totalSizes: new Float64Array(TOTAL_BATCHES),
    totalSums: Array.from({ length: TOTAL_BATCHES }, () => new Float64Array(totals.names.length)),
  };
  const { sizes, sums, errors } = part as RiskPart;
  const { partition, groups } = job.estimation;
  const independent = partition.shape === "independent";
  // Only the first segment has more than four batches.
  const firstSlot = independent ? (index === 0 ? 0 : 12 + 4 * index) : segment.replication;
  let first = 0;
  for (const [estimand, place] of job.members[group].entries()) {
    const [row, { outputs }] = [job.rows[place], groups[group].estimands[estimand]];
    const [from, count] = [first, riskCount(row)];
    first += outputs + count;
    if (stoppedAt[estimand] >= 0) continue;
    const [{ numbers, targets, factors }, weight] = [totals.termsOf(row), weightOf(row)];
    const risk =
      count === 0
        ? undefined
        : (tally.trades[place] ??= {
            paths: 0,
            batches: 0,
            means: new Float64Array(count),
            squares: new Float64Array(count),
            open: {},
          });
    for (let batch = 0; batch < sizes.length; batch++) {
      const [own, slot] = [sums[batch], (firstSlot + batch) % TOTAL_BATCHES];
      const into = tally.totalSums[slot];
      tally.totalSizes[slot] += sizes[batch];
      for (let i = 0; i < numbers.length; i++) into[targets[i]] += weight * factors[i] * own[from + numbers[i]];
      if (!risk) continue;
      const extra = own.subarray(from + outputs, first);
      if (independent) addBatch(risk, sizes[batch], extra);
      else addToReplication(risk, segment.replication, sizes[batch], extra, partition.size);
    }
  }
  for (const [estimand, error] of errors)
    if (stoppedAt[estimand] < 0) tally.trades[job.members[group][estimand]].error = error;
  return tally;
}

/** A spread of batch means under this share of their mean is rounding. */
const ROUNDING = 1e-12;

/** The standard error of a mean of `paths` paths, from Σ size · (batch mean − mean)² over its batches. */
export function batchError(mean: number, squares: number, batches: number, paths: number): number {
  const error = Math.sqrt(squares / (batches - 1) / paths);
  return error < ROUNDING * Math.abs(mean) ? 0 : error;
}

/** The means and their standard errors. A tolerance may have stopped the trade with its replications still open. */
export function riskEstimates(risk: TradeRisk): { values: Float64Array; errors: Float64Array } {
  const all = { ...risk, means: risk.means.slice(), squares: risk.squares.slice() };
  for (const { size, sums } of Object.values(risk.open)) addBatch(all, size, sums);
  return {
    values: all.means,
    errors: all.squares.map((sum, i) => batchError(all.means[i], sum, all.batches, all.paths)),
  };
}
