// An estimation in the checkpoints of release 0.1.0, which called it a study.
import type { Warning } from "../statistics/estimate.js";
import type { SamplingPlan } from "./estimation.js";
import type { TracePoint } from "./means.js";
import { type Partition, samplesIn } from "./partition.js";

export const VERSION_1_SAMPLING_OPTIONS = ["sampling", "normals", "directions", "construction", "tolerance", "trace"];

export interface Version1Study {
  cut: Partition;
  groups: { subjects: { outputs: number }[] }[];
}

export interface Version1Tally {
  moments: Float64Array;
  /** By replication. */
  sums: Float64Array[];
  /** By replication, or one in all: each quantity's sum, and the sum of its squares over each block's count. */
  blockSums: Float64Array[];
  /** The index of a stage, or −1. */
  stoppedAt: number[];
  traces: TracePoint[][];
}

export interface Version1StudyInput {
  pilot: boolean;
  groups: number[];
  from: number;
  to: number;
}

export interface Version1StudyTotal {
  coefficients: number[][][];
  controlWarnings?: (Warning & { group: number; output: number })[];
  tallies: Version1Tally[];
  lanes: Float64Array;
}

/** A round that came before the study, or one of the study with what that found. */
export type Version1Input<Found> = { first: true } | { first: false; input: Version1StudyInput; found: Found };

export function studyIdentity(
  { partition, sampling, normals, construction, directions }: SamplingPlan,
  { tolerance, trace }: { tolerance?: number; trace: boolean },
): object {
  return { cut: samplesIn(partition), sampling, normals, construction, directions, tolerance, trace };
}
