// The statistics that a user can ask of named outputs, and the plan of a run that gives them.
import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { MAX_VALUES } from "../../kernel/blocks.js";
import { clamp } from "../../numerics/basic.js";
import { field, flag, listOf, nested, real, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { PILOT_SAMPLES } from "../control-variates.js";
import { estimationFields } from "../estimation.js";
import { type Partition, samplesIn } from "../partition.js";
import type { GridRequest } from "../quantiles/grid.js";

export const MAX_SCENARIOS = 100;
export const MAX_CONTROLS = 16;
/** Samples beyond a quantile that its grid should be planned from, and that a run with a tolerance waits for. */
export const ENOUGH_IN_TAIL = 40;
/** The fewest values that a grid is planned from, if the run has that many. */
export const FEWEST_FOR_GRID = 1024;
/** A standard error from fewer samples is too rough to stop on. */
const FEWEST_TO_STOP = 100;

export const rangeField = field<readonly number[]>(
  { kinds: ["list"], expected: "two finite numbers, the lower first" },
  (x) => listOf(real({ min: -1e150, max: 1e150 }), 2, 2).accepts(x) && (x as number[])[0] < (x as number[])[1],
);

const histogramSchema = v.strictObject({
  /** Up to 1,000. */
  bins: whole({ min: 1, max: 1000 }),
  /** Default: the range of a first look at the output. */
  range: v.optional(rangeField),
});

/** The options that every job with named outputs has. */
export const outputFields = {
  tolerance: estimationFields.tolerance,
  trace: estimationFields.trace,
  /** Up to 20 levels. Each gives a quantile and an expected shortfall, with their errors. */
  quantiles: v.optional(listOf(real({ above: 0, below: 1 }), 20)),
  histogram: v.optional(nested<v.InferInput<typeof histogramSchema>>("a { bins, range }")),
  /** Whether to return what each sample gave, up to 2^30 numbers in all. Default: false. */
  keepValues: v.optional(flag(), false),
};

type OutputOptions = v.InferOutput<v.StrictObjectSchema<typeof outputFields, undefined>>;

/** What the engine has to know of a source. */
interface SourceTraits {
  partition: Partition;
  /** A guess at the nanoseconds of one sample, with all its scenarios. */
  sampleCost: number;
  /** How many scenarios the user gave. Default: none. */
  scenarios: number | undefined;
  /** The exact mean of each control variate. Default: none. */
  controlMeans: readonly number[];
  /** The samples that fit them, in chunks as long as the longest segment. Default: an eighth of the run, from 64 to 4,096. */
  controlPilotSize: number;
  /** The samples of a pilot that plans the grids, in one chunk. Default: 0, and the run's own first samples plan them. */
  gridPilotSize: number;
  /** Whether the second half of each block is the antithetic twin of the first. Default: false. */
  paired: boolean;
  /** Whether blocks have `weights`, and whether means are divided by the mean weight. Default: false. */
  weighted: boolean;
  selfNormalized: boolean;
  /** What a mean is multiplied by, such as the volume of a box. Default: 1. */
  scale: number;
}

export interface OutputsPlan extends SourceTraits, GridRequest {
  tolerance?: number;
  /** A tolerance does not stop the run before this many samples. */
  fewest: number;
  trace: boolean;
  keepValues: boolean;
}

export function tailProbability(level: number): number {
  return Math.min(level, 1 - level);
}

export function checkRoomForValues(numbers: number): void {
  if (numbers <= MAX_VALUES) return;
  const message = `keepValues holds up to 2^30 numbers, and this job has at least ${numbers}. Make the run shorter, or drop keepValues.`;
  throw new WasmonteError("limit-exceeded", message, { field: "keepValues" });
}

export function planOutputs(
  options: OutputOptions,
  traits: Pick<SourceTraits, "partition" | "sampleCost"> & Partial<SourceTraits>,
): OutputsPlan {
  const { tolerance, trace, keepValues } = options;
  const samples = samplesIn(traits.partition);
  const levels = [...(options.quantiles ?? [])];
  if (keepValues && tolerance === undefined) checkRoomForValues(samples);
  // A proposal is there to reach the tail, so nothing follows from the level.
  const reach = levels.map((level) => (traits.weighted ? FEWEST_FOR_GRID : ENOUGH_IN_TAIL / tailProbability(level)));
  return {
    scenarios: undefined,
    controlMeans: [],
    controlPilotSize: clamp(Math.ceil(samples / 8), [64, PILOT_SAMPLES]),
    gridPilotSize: 0,
    paired: false,
    weighted: false,
    selfNormalized: false,
    scale: 1,
    ...traits,
    levels,
    histogram: options.histogram && parseOptions(histogramSchema, options.histogram, "histogram"),
    tolerance,
    fewest: Math.max(FEWEST_TO_STOP, ...reach),
    trace,
    keepValues,
  };
}

export function hasGrids({ levels, histogram }: GridRequest): boolean {
  return levels.length > 0 || histogram !== undefined;
}

export function isReplicated({ partition }: OutputsPlan): boolean {
  return partition.shape !== "independent";
}

/** Whether the samples are independent and count alike, so that those which have an output are a sample in themselves. */
export function isSimpleSample(plan: OutputsPlan): boolean {
  return !isReplicated(plan) && !plan.paired && !plan.weighted && plan.scale === 1;
}
