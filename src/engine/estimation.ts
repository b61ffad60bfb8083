// An estimation estimates means. It is the part that `estimate`, `price` and `priceBook` have in common: the sampling
// design, control variates, the stopping rule and the trace.
import * as v from "valibot";
import type { Address, Kernel } from "../kernel/kernel.js";
import { planStreams, streamFields, type StreamPlan } from "../random/job-streams.js";
import type { Rng } from "../random/rng.js";
import type { Draws, Layout } from "../samplers/core/draws.js";
import { type NormalMethod, normalMethodField } from "../samplers/core/standard-normal.js";
import { directionsField, type SobolDirections } from "../sequences/directions.js";
import { flag, oneOf, real, whole } from "../validation/fields.js";
import type { ConstructionName } from "./constructions/construction.js";
import { DESIGNS, type Sampling } from "./designs.js";
import { type Partition, planPartition, segmentAt, segmentCount } from "./partition.js";

export const sampleCountField = whole({ min: 2, max: 1e12 });
const DEFAULT_SAMPLES = 100_000;
const DEFAULT_MAXIMUM = 100_000_000;
/** Streams for rounds that come before the estimate. The first fits the control variates. */
export const PILOT_STREAMS = 17;

export const estimationFields = {
  ...streamFields,
  /** How the samples are spread. Default: `"pseudo"`. */
  sampling: v.optional(oneOf(Object.keys(DESIGNS) as Sampling[]), "pseudo"),
  /** How pseudo-random normals are drawn. Default: `"ziggurat"`. */
  normals: v.optional(normalMethodField, "ziggurat"),
  /** Sobol' direction numbers, in place of the built-in 1,024 dimensions. */
  directions: v.optional(directionsField),
  /** Run until the standard error is this small. The count of samples is then the maximum, 10^8 by default. */
  tolerance: v.optional(real({ above: 0 })),
  /** Whether to report the estimate at growing counts, for a plot. It does not change the result. Default: false. */
  trace: v.optional(flag(), false),
};

type EstimationOptions = v.InferOutput<v.StrictObjectSchema<typeof estimationFields, undefined>>;

/** Outputs that stop together, such as a price and its Greeks. */
export interface Estimand {
  outputs: number;
  /** How many of them, from the first, must meet the tolerance. */
  judged: number;
  /** A tolerance does not stop it before this many samples. */
  fewest?: number;
  /** The first output's weight in the estimation's total, if it has one. */
  weight?: number;
}

/** Estimands that share their random numbers and run in one chunk. */
export interface Group {
  estimands: Estimand[];
  /** Random numbers in a sample, and a guess at its nanoseconds. */
  dimension: number;
  cost: number;
  /** Whether any of its outputs has control variates. */
  controlled: boolean;
}

export interface Estimation {
  partition: Partition;
  sampling: Sampling;
  normals: NormalMethod;
  construction: ConstructionName;
  directions?: SobolDirections;
  tolerance?: number;
  trace: boolean;
  groups: Group[];
}

export interface EstimationJob {
  streams: StreamPlan;
  estimation: Estimation;
}

/** Hands over a block of one output, with its control variates: rows whose means are exactly zero. */
export type Emit = (output: number, values: Address, controls?: readonly Address[]) => void;

export interface SegmentDraws extends Draws {
  /** The segment's own stream. Only a workload that shares its numbers with no other may draw from it. */
  rng: Rng;
}

/** The simulation of one group. Its outputs are its estimands', in order. */
export interface Workload {
  layout: Layout;
  /**
   * Emits each output once, in a scope of its own. A group of one estimand may also return the block's sums of further
   * quantities: a cheaper way to the means of many that are mostly zero, such as the cells of a histogram.
   */
  evaluate(kernel: Kernel, draws: SegmentDraws, emit: Emit): Float64Array | void;
}

export function outputCount({ estimands }: Group): number {
  return estimands.reduce((count, { outputs }) => count + outputs, 0);
}

/** Segment k has stream k. After those come the pilots' streams, and then the replications'. */
export function pilotStream(partition: Partition, pilot: number): number {
  return segmentCount(partition) + pilot;
}

export function replicationStream(partition: Partition, replication: number): number {
  return pilotStream(partition, PILOT_STREAMS) + replication;
}

export function planEstimation(
  options: EstimationOptions,
  samples: number | undefined,
  construction: ConstructionName,
  groups: Group[],
): EstimationJob {
  const { sampling, normals, directions, tolerance, trace } = options;
  const openEnded = tolerance !== undefined;
  const asked = samples ?? (openEnded ? DEFAULT_MAXIMUM : DEFAULT_SAMPLES);
  // An error needs at least two whole pairs.
  const count = sampling === "antithetic" ? Math.max(4, asked + (asked % 2)) : asked;
  const partition = planPartition(DESIGNS[sampling].shape, count, openEnded);

  const segments = segmentCount(partition);
  const longest = Math.max(
    segmentAt(partition, segments - 1).count,
    segmentAt(partition, Math.max(segments - 2, 0)).count,
  );
  const dimension = groups.reduce((largest, group) => Math.max(largest, group.dimension), 0);
  return {
    streams: planStreams(options, {
      streams: replicationStream(partition, partition.replications),
      drawsPerStream: longest * dimension,
      howToShrink: openEnded
        ? `A job with a tolerance keeps room for its maximum, here ${asked}: set a smaller one with paths (samples, in estimate)`
        : undefined,
    }),
    estimation: { partition, sampling, normals, construction, directions, tolerance, trace, groups },
  };
}
