import { runJob, type RunOptions } from "../../executors/run-job.js";
import { estimateCheckpoint } from "./estimate-checkpoint.js";
import { estimateDefinition, type EstimateResult } from "./estimate-job.js";
import type { EstimateOptions } from "./options.js";
import { planEstimate } from "./plan.js";

/** The mean of expressions over random inputs, or their integral over a box; and their quantiles and histograms. */
export function estimate(options: EstimateOptions, runOptions?: RunOptions): Promise<EstimateResult> {
  return runJob(estimateDefinition, (savedSeed) => planEstimate(options, savedSeed), runOptions, {
    request: options,
    form: estimateCheckpoint,
  });
}
