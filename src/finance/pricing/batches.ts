// Risk has too many numbers to keep for each path, so its errors come from batch means. Every trade of a job cuts its
// paths into the same batches, and sums over trades then have errors that allow for the paths that they share.
import type { Estimation } from "../../engine/estimation.js";
import type { Segment } from "../../engine/partition.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { LANES } from "../../kernel/rows.js";

/** A batch costs a pass from the set-up's tables to the inputs. These give 56 batches at the default 100,000 paths. */
const BATCHES_PER_SEGMENT = 4;
/** The first segment may be the only one. */
const FIRST_BATCHES = 16;

/** The lanes of a block that go to one batch. */
export interface Share {
  batch: number;
  /** Of the block's independent units, which are paths or antithetic pairs. */
  from: number;
  to: number;
  /** Whether the batch ends with it. */
  ends: boolean;
}

export interface Batching {
  /** The paths in each batch. */
  sizes: number[];
  /** For each block of the segment. */
  shares: Share[][];
}

/** Where the paths are not independent a segment is one batch, which is merged with the rest of its replication. */
export function batchingOf({ partition, sampling }: Estimation, { start, count }: Segment): Batching {
  const perUnit = sampling === "antithetic" ? 2 : 1;
  const blocks = Math.ceil(count / LANES);
  const wanted = partition.shape !== "independent" ? 1 : start === 0 ? FIRST_BATCHES : BATCHES_PER_SEGMENT;
  const blocksEach = Math.ceil(blocks / wanted);
  const sizes: number[] = [];
  const shares = Array.from({ length: blocks }, (_, block) => {
    const units = Math.min(LANES, count - block * LANES) / perUnit;
    const parts = start === 0 ? Math.min(Math.ceil(wanted / blocks), units) : 1;
    return Array.from({ length: parts }, (_, part): Share => {
      const [from, to] = [Math.floor((part * units) / parts), Math.floor(((part + 1) * units) / parts)];
      if (block % blocksEach === 0) sizes.push(0);
      sizes[sizes.length - 1] += perUnit * (to - from);
      return { batch: sizes.length - 1, from, to, ends: (block + 1) % blocksEach === 0 || block + 1 === blocks };
    });
  });
  return { sizes, shares };
}

/** For each share of a block, a row that is 1 in its lanes and 0 elsewhere. A whole block needs none. */
export function masksOf(kernel: Kernel, shares: readonly Share[], count: number): (Address | undefined)[] {
  if (shares.length === 1) return [undefined];
  const units = shares[shares.length - 1].to;
  return shares.map(({ from, to }) => {
    const mask = kernel.filled(LANES, 0);
    // The twins of antithetic pairs are in the second half of the block.
    for (let first = 0; first < count; first += units) kernel.view(mask, LANES).fill(1, first + from, first + to);
    return mask;
  });
}
