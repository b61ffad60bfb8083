// Partitions and running means as checkpoints store them.
import { BATCHES } from "../generated/kernel-layouts.js";
import { type Moments, MOMENTS_LENGTH, packMoments, unpackMoments } from "../statistics/moments.js";
import type { Means } from "./means.js";
import type { Partition } from "./partition.js";

export interface SavedPartition {
  shape: "independent" | "extensible" | "whole" | "indivisible";
  replications: number;
  replicationSize: number;
  largestSegment: number;
}

export function savePartition({ shape, replications, size, largest }: Partition): SavedPartition {
  return { shape, replications, replicationSize: size, largestSegment: largest };
}

export function restorePartition({ shape, replications, replicationSize, largestSegment }: SavedPartition): Partition {
  return { shape, replications, size: replicationSize, largest: largestSegment };
}

/** In the order in which version 1 packed them. */
const STATISTICS = ["count", "mean", "squares", "nonZero", "lowest", "highest"] as const;

/** Each array has a number for each output. `squares` sums the squared deviations from the mean. */
export interface SavedMeans extends Record<(typeof STATISTICS)[number], Float64Array> {
  /** Under a replicated design, the sums of each batch. Replication r is in batch r mod 64. */
  batchSums: Float64Array[];
  /** The largest jump that was found in each output. */
  jumps?: Float64Array;
}

/** `momentsAt` gives the moments of each of `length` outputs. */
export function meansFrom(
  length: number,
  momentsAt: (output: number) => Moments,
  batchSums: Float64Array[] = [],
): SavedMeans {
  const all = Array.from({ length }, (_, output) => momentsAt(output));
  const columns = STATISTICS.map((name) => [name, Float64Array.from(all, (moments) => moments[name])]);
  return { ...Object.fromEntries(columns), batchSums };
}

export function saveMeans({ moments, sums, jumps }: Means): SavedMeans {
  const momentsAt = (output: number): Moments => unpackMoments(moments, MOMENTS_LENGTH * output);
  return { ...meansFrom(moments.length / MOMENTS_LENGTH, momentsAt, sums), jumps };
}

export function savedMoments({ count, mean, squares, nonZero, lowest, highest }: SavedMeans, i: number): Moments {
  return {
    count: count[i],
    mean: mean[i],
    squares: squares[i],
    nonZero: nonZero[i],
    lowest: lowest[i],
    highest: highest[i],
  };
}

/** The means of these outputs, in this order. By default, all of them. */
export function restoreMeans(saved: SavedMeans, outputs: readonly number[] = [...saved.count.keys()]): Means {
  const moments = new Float64Array(MOMENTS_LENGTH * outputs.length);
  outputs.forEach((output, place) => packMoments(savedMoments(saved, output), moments, MOMENTS_LENGTH * place));
  const pick = (all: Float64Array): Float64Array => Float64Array.from(outputs, (i) => all[i]);
  return { moments, sums: saved.batchSums.map(pick), jumps: saved.jumps && pick(saved.jumps) };
}

/** Version 1 kept a list of sums for every replication. */
export function foldIntoBatches(replications: readonly Float64Array[]): Float64Array[] {
  const batches: Float64Array[] = [];
  replications.forEach(
    (sums, r) => (batches[r % BATCHES] = batches[r % BATCHES]?.map((sum, i) => sum + sums[i]) ?? sums),
  );
  return batches;
}

/** Outputs `first` up to `end` of a version 1 tally. */
export function meansOfVersion1(
  { moments, sums }: Means,
  first = 0,
  end = moments.length / STATISTICS.length,
): SavedMeans {
  const momentsAt = (output: number): Moments =>
    Object.fromEntries(STATISTICS.map((name, i) => [name, moments[STATISTICS.length * (first + output) + i]])) as never;
  return meansFrom(end - first, momentsAt, foldIntoBatches(sums.map((all) => all.slice(first, end))));
}
