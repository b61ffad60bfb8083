// What a finished estimation found.
import { LANES } from "../kernel/rows.js";
import { sum } from "../numerics/basic.js";
import { criticalValue, type Estimate } from "../statistics/estimate.js";
import { summarize, varianceOf } from "../statistics/moments.js";
import type { ControlWarning } from "./control-variates.js";
import type { Estimation } from "./estimation.js";
import { samplesIn, type SamplingStage, stagesOf } from "./partition.js";
import {
  estimateOutput,
  firstOutputs,
  meetsTolerance,
  replicationMeans,
  type Tally,
  type TracePoint,
} from "./tally.js";

/** What a run adds to an estimate when it was asked to. */
export interface RunReport {
  /** With a `tolerance`: whether it was met within the maximum. */
  converged?: boolean;
  /** With `trace`: the estimate at growing counts. */
  trace?: TracePoint[];
}

export interface ErrorBar {
  stdError: number;
  /** Half the width of the 95% interval. */
  halfWidth: number;
}

function errorBarOf(variance: number, batches: number): ErrorBar {
  const stdError = Math.sqrt(Math.max(variance, 0));
  return { stdError, halfWidth: criticalValue(batches - 1) * stdError };
}

export interface EstimandResult {
  samples: number;
  report: RunReport;
  /** The estimate of one of the estimand's outputs. If that was not finite it throws, naming `what`. */
  estimate(output: number, what: string): Estimate;
}

export class EstimationResults {
  private readonly stages: SamplingStage[];
  /** By group and output, since every trade of a large book may have one. */
  private readonly doubts: Map<string, ControlWarning>;

  constructor(
    private readonly estimation: Estimation,
    private readonly tallies: readonly Tally[],
    private readonly lanes: Float64Array,
    controlWarnings: readonly ControlWarning[] = [],
  ) {
    this.stages = stagesOf(estimation.partition);
    this.doubts = new Map(controlWarnings.map((warning) => [`${warning.group}:${warning.output}`, warning]));
  }

  /** One result for each estimand of a group. */
  ofGroup(index: number): EstimandResult[] {
    return firstOutputs(this.estimation.groups[index]).map((first, estimand) => this.of(index, estimand, first));
  }

  /** The result of one estimand of a group, whose outputs start at `first`. */
  of(index: number, estimand: number, first: number): EstimandResult {
    const { estimation, doubts } = this;
    const [group, tally] = [estimation.groups[index], this.tallies[index]];
    const stage = this.stages[tally.stoppedAt[estimand]];
    const samples = samplesIn(stage);
    const report: RunReport = estimation.trace ? { trace: tally.traces[estimand] } : {};
    const missed = Array.from(
      { length: estimation.tolerance === undefined ? 0 : group.estimands[estimand].judged },
      (_, output) => !meetsTolerance(estimation, tally, first + output, stage),
    );
    if (estimation.tolerance !== undefined) report.converged = !missed.includes(true);

    function estimate(output: number, what: string): Estimate {
      const found = estimateOutput(tally, first + output, stage, what);
      const doubt = doubts.get(`${index}:${first + output}`);
      if (doubt && !found.warnings.some(({ code }) => code === doubt.code)) {
        found.warnings.push({ code: doubt.code, message: doubt.message });
      }
      if (missed[output]) {
        const message = `A reliable standard error of ${estimation.tolerance} was not reached in ${samples} samples. Allow more, or reduce the variance.`;
        found.warnings.push({ code: "not-converged", message });
      }
      return found;
    }
    return { samples, report, estimate };
  }

  /**
   * The error of the weighted total, which allows for the estimands' shared random numbers.
   * There is none if they stopped at different stages, and so share only some of them.
   */
  totalError(): ErrorBar | undefined {
    const stops = new Set(this.tallies.flatMap(({ stoppedAt }) => stoppedAt));
    if (stops.size !== 1) return undefined;
    const stage = this.stages[[...stops][0]];
    return this.estimation.partition.shape === "independent" ? this.overLanes(stage) : this.overReplications(stage);
  }

  /** The mean of the quantity whose block sums the first group returned at `index`. Its batches are blocks or replications. */
  summedMean(index: number): ErrorBar & { value: number } {
    const { blockSums, stoppedAt } = this.tallies[0];
    const { size } = this.stages[stoppedAt[0]];
    if (this.estimation.partition.shape !== "independent") {
      const means = summarize(blockSums.map((sums) => sums[2 * index] / size));
      return { value: means.mean, ...errorBarOf(varianceOf(means) / means.count, means.count) };
    }
    const value = blockSums[0][2 * index] / size;
    const blocks = Math.ceil(size / LANES);
    return { value, ...errorBarOf((blockSums[0][2 * index + 1] / size - value * value) / (blocks - 1), blocks) };
  }

  private overLanes({ size }: SamplingStage): ErrorBar {
    const perUnit = this.estimation.sampling === "antithetic" ? 2 : 1;
    const [units, width] = [size / perUnit, LANES / perUnit];
    const sums = this.lanes.subarray(0, Math.min(units, width));
    const mean = sum(sums) / units;
    const squares = sums.reduce((total, sum, lane) => {
      const count = Math.ceil((units - lane) / width);
      return total + ((sum - count * mean) * (sum - count * mean)) / count;
    }, 0);
    return errorBarOf(squares / (sums.length - 1) / units, sums.length);
  }

  private overReplications(stage: SamplingStage): ErrorBar {
    const totals = new Float64Array(stage.replications);
    for (const [index, group] of this.estimation.groups.entries()) {
      for (const [estimand, first] of firstOutputs(group).entries()) {
        const { weight = 0 } = group.estimands[estimand];
        replicationMeans(this.tallies[index], first, stage).forEach((mean, i) => (totals[i] += weight * mean));
      }
    }
    return errorBarOf(varianceOf(summarize(totals)) / totals.length, totals.length);
  }
}
