// The plan of a run that estimates means: its sampling design, and for a book the groups of trades that share draws.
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
import { type Partition, planPartition, type Segment, segmentAt, segmentCount } from "./partition.js";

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

/** How the samples of a run are drawn. */
export interface SamplingPlan {
  partition: Partition;
  sampling: Sampling;
  normals: NormalMethod;
  construction: ConstructionName;
  directions?: SobolDirections;
}

export interface Estimation extends SamplingPlan {
  tolerance?: number;
  trace: boolean;
  groups: Group[];
}

export interface EstimationJob {
  streams: StreamPlan;
  estimation: Estimation;
}

/**
 * Hands over a block of one output, with its control variates: rows whose means are exactly zero. It may return the row
 * that they have corrected, which is good until the next call.
 */
export type Emit = (output: number, values: Address, controls?: readonly Address[]) => Address | void;

export interface SegmentDraws extends Draws {
  /** The segment's own stream. Only a workload that shares its numbers with no other may draw from it. */
  rng: Rng;
}

/** The simulation of one group. Its outputs are its estimands', in order. */
export interface Workload {
  layout: Layout;
  /** Emits each output once, in a scope of its own. */
  evaluate(kernel: Kernel, draws: SegmentDraws, emit: Emit): void;
  /** For a workload that keeps sums of its own. What `endSegment` returns goes to the job's `mergeExtra`. */
  startSegment?(segment: Segment): void;
  endSegment?(): unknown;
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

/** `dimension` is the most random numbers in a sample. */
export function planSampling(
  options: Omit<EstimationOptions, "trace">,
  samples: number | undefined,
  construction: ConstructionName,
  dimension: number,
): { streams: StreamPlan; design: SamplingPlan } {
  const { sampling, normals, directions, tolerance } = options;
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
  return {
    streams: planStreams(options, {
      streams: replicationStream(partition, partition.replications),
      drawsPerStream: longest * dimension,
      howToShrink: openEnded
        ? `A job with a tolerance keeps room for its maximum, here ${asked}: set a smaller one with paths (samples, in estimate)`
        : undefined,
    }),
    design: { partition, sampling, normals, construction, directions },
  };
}

export function planEstimation(
  options: EstimationOptions,
  samples: number | undefined,
  construction: ConstructionName,
  groups: Group[],
): EstimationJob {
  const dimension = groups.reduce((largest, group) => Math.max(largest, group.dimension), 0);
  const { streams, design } = planSampling(options, samples, construction, dimension);
  return { streams, estimation: { ...design, tolerance: options.tolerance, trace: options.trace, groups } };
}
