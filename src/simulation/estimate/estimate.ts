import type { SummaryFor } from "../../engine/outputs/asked.js";
import { runJob, type RunOptions } from "../../executors/run-job.js";
import type { CheckedSamplers } from "../../samplers/distribution.js";
import { estimateCheckpoint } from "./estimate-checkpoint.js";
import { estimateDefinition } from "./estimate-job.js";
import type { Formula } from "./evaluator.js";
import type { EstimateOptions } from "./options.js";
import { planEstimate } from "./plan.js";
import type { EstimateResultFor } from "./typed-result.js";
import { ESTIMATE_WORKER } from "./worker.js";

type Numbers = Readonly<Record<string, number>>;
type Inferred =
  | "inputs"
  | "proposals"
  | "value"
  | "script"
  | "parameters"
  | "scenarios"
  | "quantiles"
  | "histogram"
  | "keepValues"
  | "rankInputs";

/** A function gets the `parameters`, and over them whatever its scenario sets. */
type ParametersFor<Given, Scenarios> = Given &
  ([Scenarios] extends [readonly (infer Own)[]] ? Record<Exclude<keyof Own, keyof Given>, number> : unknown);

/**
 * The means of expressions or of a script's outputs over random inputs, or their integral over a box; and their
 * quantiles, histograms and rankings of the inputs.
 */
export function estimate<
  Name extends string = "value",
  Script extends string | undefined = undefined,
  Parameters extends Numbers = Numbers,
  Scenarios extends EstimateOptions["scenarios"] = undefined,
  Quantiles extends EstimateOptions["quantiles"] = undefined,
  Histogram extends EstimateOptions["histogram"] = undefined,
  KeepValues extends boolean | undefined = undefined,
  RankInputs extends EstimateOptions["rankInputs"] = undefined,
  const Inputs = Record<string, string>,
  const Proposals = Record<string, string>,
>(
  options: Omit<EstimateOptions, Inferred> & {
    /** Independent random inputs, by name. A vector `x` gives the variables `x1`, `x2`, … */
    inputs?: CheckedSamplers<Inputs>;
    /** Importance sampling: the distributions to draw some of the inputs from, in place of their own. */
    proposals?: CheckedSamplers<Proposals>;
    /** What to average: an expression or a function of the variables, or up to 100 of them by name. */
    value?:
      | Formula<ParametersFor<Parameters, Scenarios>>
      | Readonly<Record<Name, Formula<ParametersFor<Parameters, Scenarios>>>>;
    /** In place of `value`: a simulation with variables, loops and draws. */
    script?: Script;
    /** Named numbers for the expressions, the script or the functions. */
    parameters?: Parameters;
    /** Up to 100 sets of parameters, each laid over `parameters` and run on the same random numbers. */
    scenarios?: Scenarios;
    /** Up to 20 levels. Each gives a quantile and an expected shortfall, with their errors. */
    quantiles?: Quantiles;
    histogram?: Histogram;
    /** Whether to return what each sample gave, up to 2^30 numbers in all. Default: false. */
    keepValues?: KeepValues;
    /** Ranks the inputs of each output: by rank correlation, or by their shares of its variance. */
    rankInputs?: RankInputs;
  },
  runOptions?: RunOptions,
): Promise<EstimateResultFor<Name, Script, SummaryFor<Quantiles, Histogram, KeepValues>, Scenarios, RankInputs>>;
export function estimate(options: object, runOptions?: RunOptions): Promise<unknown> {
  return runJob(ESTIMATE_WORKER, estimateDefinition, (savedSeed) => planEstimate(options, savedSeed), runOptions, {
    request: options,
    form: estimateCheckpoint,
  });
}
