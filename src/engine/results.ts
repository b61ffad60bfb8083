// The results of a finished estimation.
import { LANES } from "../kernel/rows.js";
import { sum } from "../numerics/basic.js";
import { criticalValue, type ErrorBar, errorBarOf, type Estimate } from "../statistics/estimate.js";
import { varianceOf } from "../statistics/moments.js";
import type { ControlWarning } from "./control-variates.js";
import type { Estimation } from "./estimation.js";
import { hiddenByJump } from "./jumps.js";
import { batchMeans, batchMoments, estimateOutput, jumpIn, notConverged, type TracePoint } from "./means.js";
import { batchSizes, samplesIn, type SamplingStage, stagesOf } from "./partition.js";
import { firstOutputs, hasConverged, type Tally } from "./tally.js";

/** What a run adds to an estimate when it was asked to. */
export interface RunReport {
  /** With a `tolerance`: whether it was met within the maximum. */
  converged?: boolean;
  /** With `trace`: the estimate at growing counts. */
  trace?: TracePoint[];
}

export interface EstimandResult {
  samples: number;
  report: RunReport;
  /** The estimate of one of the estimand's outputs. If that was not finite it throws, naming `what`. */
  estimate(output: number, what: string): Estimate;
}

export class EstimationResults {
  private readonly stages: readonly SamplingStage[];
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

  /** The result of one estimand of a group, whose outputs start at `first`. */
  of(index: number, estimand: number, first: number): EstimandResult {
    const { estimation, doubts } = this;
    const [group, tally] = [estimation.groups[index], this.tallies[index]];
    const stage = this.stages[tally.stoppedAt[estimand]];
    const samples = samplesIn(stage);
    const report: RunReport = estimation.trace ? { trace: tally.traces[estimand] } : {};
    const missed = Array.from(
      { length: estimation.tolerance === undefined ? 0 : group.estimands[estimand].judged },
      (_, output) => !hasConverged(estimation, tally, first + output, stage),
    );
    if (estimation.tolerance !== undefined) report.converged = !missed.includes(true);

    function estimate(output: number, what: string): Estimate {
      const found = estimateOutput(tally, first + output, stage, what);
      const doubt = doubts.get(`${index}:${first + output}`);
      if (doubt && !found.warnings.some(({ code }) => code === doubt.code)) {
        found.warnings.push({ code: doubt.code, message: doubt.message });
      }
      if (missed[output]) found.warnings.push(notConverged(estimation.tolerance!, samples));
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
    const totals = new Float64Array(batchSizes(stage).length);
    let jump = 0;
    for (const [index, group] of this.estimation.groups.entries()) {
      for (const [estimand, first] of firstOutputs(group).entries()) {
        const { weight = 0 } = group.estimands[estimand];
        batchMeans(this.tallies[index], first, stage).forEach((mean, i) => (totals[i] += weight * mean));
        jump = Math.max(jump, Math.abs(weight) * jumpIn(this.tallies[index], first));
      }
    }
    const hidden = hiddenByJump(jump, samplesIn(stage)) / criticalValue(totals.length - 1);
    return errorBarOf(
      Math.max(varianceOf(batchMoments(totals, stage)) / totals.length, hidden * hidden),
      totals.length,
    );
  }
}
