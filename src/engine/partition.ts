// How a run's samples are partitioned into segments, each with a stream of its own. The partition depends only on the count and the
// sampling, so an estimate has the same bits wherever it runs and whatever runs beside it.
import { BATCHES } from "../generated/kernel-layouts.js";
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
  /** Between stages, the first few replications of a sequence are a segment further on, at a larger size. */
  ahead?: { replications: number; size: number };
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
  if (shape === "independent") return evenPartition(samples, LARGEST_SEGMENT);
  const size = replicationSize(shape, samples, openEnded);
  const replications = Math.max(FEWEST_REPLICATIONS, (openEnded ? Math.floor : Math.ceil)(samples / size));
  return { shape, replications, size, largest: LARGEST_SEGMENT };
}

/** Independent samples in segments of `length`. Past 1,024 that must be a power of two, which the segments double up to. */
export function evenPartition(samples: number, length: number): Partition {
  return { shape: "independent", replications: 1, size: samples, largest: length };
}

function firstPiece({ shape, size, largest }: Partition): number {
  return { independent: Math.min(4 * LANES, largest), extensible: LANES, whole: largest, indivisible: size }[shape];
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

function listStages(partition: Partition): SamplingStage[] {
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

const stageLists = new WeakMap<Partition, SamplingStage[]>();

/** The stages of a run, in order. The last is the whole of it. Every merge asks for them. */
export function stagesOf(partition: Partition): readonly SamplingStage[] {
  if (!stageLists.has(partition)) stageLists.set(partition, listStages(partition));
  return stageLists.get(partition)!;
}

/** Where a run stands after any count of segments, if that gives an error. An unfinished replication is left out. */
export function stageAfter(partition: Partition, segments: number): SamplingStage | undefined {
  const { shape, replications } = partition;
  if (shape === "independent") {
    const size = pieceStart(partition, segments);
    return size < 2 ? undefined : { segments, replications, size };
  }
  if (shape === "extensible") {
    const pieces = Math.floor(segments / replications);
    const ahead = { replications: segments % replications, size: pieceStart(partition, pieces + 1) };
    return pieces < 1 ? undefined : { segments, replications, size: pieceStart(partition, pieces), ahead };
  }
  const finished = Math.floor(segments / piecesIn(partition, partition.size));
  return finished < 2 ? undefined : { segments, replications: finished, size: partition.size };
}

/** The samples in each batch of replications. */
export function batchSizes({ replications, size, ahead }: SamplingStage): number[] {
  return Array.from({ length: Math.min(replications, BATCHES) }, (_, batch) =>
    ahead && batch < ahead.replications ? ahead.size : size * Math.ceil((replications - batch) / BATCHES),
  );
}

export function samplesIn({ replications, size, ahead }: Omit<SamplingStage, "segments">): number {
  return replications * size + (ahead ? ahead.replications * (ahead.size - size) : 0);
}
