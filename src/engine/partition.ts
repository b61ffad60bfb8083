// How a run's samples are partitioned into segments, each with a stream of its own. The partition depends only on the count and the
// sampling, so an estimate has the same bits wherever it runs and whatever runs beside it.
import { LANES } from "../kernel/rows.js";

/**
 * - `independent`: one run of independent samples, or of independent pairs.
 * - `extensible`: replications of a sequence, which grow together.
 * - `whole`: replications of a design that cannot grow, one after another.
 * - `indivisible`: the same, where a replication is one segment because it is seen twice.
 */
export type PartitionShape = "independent" | "extensible" | "whole" | "indivisible";

export interface Partition {
  shape: PartitionShape;
  replications: number;
  /** Samples in each replication. */
  size: number;
  /** Samples in the largest segment. A checkpoint keeps it, for an engine that would choose another. */
  largest: number;
}

export interface Segment {
  replication: number;
  start: number;
  count: number;
}

/** A point of the run at which there is an estimate: so many segments make `replications` of `size` samples. */
export interface SamplingStage {
  segments: number;
  replications: number;
  size: number;
}

/** About two milliseconds of 64-step paths. */
const LARGEST_SEGMENT = 16384;
/** Enough for Student's t to be honest, and few enough to leave most of the gain of a long sequence. */
export const FEWEST_REPLICATIONS = 16;
/** What both Sobol' points and a Latin hypercube can hold. */
const LARGEST_REPLICATION = 1 << 30;
/** With a tolerance, the size of a design that cannot grow. */
const OPEN_ENDED_SIZE = 4096;
const STAGE_GROWTH = 1.25;

function powerOfTwoUpTo(limit: number): number {
  let power = 1;
  while (2 * power <= limit) power *= 2;
  return power;
}

function replicationSize(shape: PartitionShape, samples: number, openEnded: boolean): number {
  const largest = Math.min(samples / FEWEST_REPLICATIONS, LARGEST_REPLICATION);
  if (shape === "indivisible") {
    // Moment matching has a bias of order 1 / size, which has to stay well under an error of order 1 / √samples.
    const unbiased = Math.max(OPEN_ENDED_SIZE, (openEnded ? 4 : 64) * Math.sqrt(samples));
    return Math.max(LANES, powerOfTwoUpTo(Math.min(largest, unbiased)));
  }
  return Math.max(16, powerOfTwoUpTo(shape === "whole" && openEnded ? Math.min(largest, OPEN_ENDED_SIZE) : largest));
}

/** Rounds `samples` up to whole replications; or down if the run is `openEnded`, when they are its maximum. */
export function planPartition(shape: PartitionShape, samples: number, openEnded: boolean): Partition {
  if (shape === "independent") return { shape, replications: 1, size: samples, largest: LARGEST_SEGMENT };
  const size = replicationSize(shape, samples, openEnded);
  const replications = Math.max(FEWEST_REPLICATIONS, (openEnded ? Math.floor : Math.ceil)(samples / size));
  return { shape, replications, size, largest: LARGEST_SEGMENT };
}

function firstPiece({ shape, size, largest }: Partition): number {
  return { independent: 4 * LANES, extensible: LANES, whole: largest, indivisible: size }[shape];
}

/** Where piece `index` of a replication starts. Pieces double up to the largest, so that a short run has estimates early. */
function pieceStart(partition: Partition, index: number): number {
  let start = Math.min(index, 1) * firstPiece(partition);
  let piece = 1;
  for (; piece < index && start < partition.largest; piece++) start *= 2;
  return Math.min(start + Math.max(index - piece, 0) * partition.largest, partition.size);
}

/** The pieces that hold a replication's first `size` samples. */
function piecesIn(partition: Partition, size: number): number {
  let pieces = 1;
  let end = firstPiece(partition);
  for (; end < Math.min(size, partition.largest); pieces++) end *= 2;
  return pieces + Math.max(Math.ceil((size - end) / partition.largest), 0);
}

export function segmentCount(partition: Partition): number {
  return partition.replications * piecesIn(partition, partition.size);
}

export function segmentAt(partition: Partition, index: number): Segment {
  const pieces = piecesIn(partition, partition.size);
  const [replication, piece] =
    partition.shape === "extensible"
      ? [index % partition.replications, Math.floor(index / partition.replications)]
      : [Math.floor(index / pieces), index % pieces];
  const start = pieceStart(partition, piece);
  return { replication, start, count: pieceStart(partition, piece + 1) - start };
}

/** `from`, and counts that grow by `next`, up to and including `to`. */
function ladder(from: number, to: number, next: (count: number) => number): number[] {
  const counts = [];
  for (let count = from; count < to; count = next(count)) counts.push(count);
  return [...counts, to];
}

/** The stages of a run, in order. The last is the whole of it. */
export function stagesOf(partition: Partition): SamplingStage[] {
  const pieces = piecesIn(partition, partition.size);
  const grow = (count: number): number => Math.ceil(count * STAGE_GROWTH);
  if (partition.shape === "independent") {
    return ladder(1, pieces, grow).map((segments) => ({
      segments,
      replications: 1,
      size: pieceStart(partition, segments),
    }));
  }
  if (partition.shape === "extensible") {
    const { replications } = partition;
    const sizes = ladder(LANES, partition.size, (size) => 2 * size);
    return sizes.map((size) => ({ segments: replications * piecesIn(partition, size), replications, size }));
  }
  const counts = ladder(FEWEST_REPLICATIONS / 4, partition.replications, grow);
  return counts.map((replications) => ({ segments: replications * pieces, replications, size: partition.size }));
}

export function samplesIn({ replications, size }: Partition | SamplingStage): number {
  return replications * size;
}
