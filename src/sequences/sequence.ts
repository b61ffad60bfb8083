// What every sequence has in common: the public shape, and the ways from a kernel to the caller's array.
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { bytesOf } from "../kernel/address.js";
import { BLOCK, checkFillable, fillInBlocks, MAX_VALUES } from "../kernel/blocks.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { createRng } from "../random/create-rng.js";
import type { Rng } from "../random/rng.js";
import { type PlainSeed, plainSeed, type Seed, seedField } from "../random/seed.js";
import { flag, whole } from "../validation/fields.js";
import { parseValue } from "../validation/parse.js";

/** Evenly spread points of the unit cube. It has no position: a point depends only on its index. */
export interface Sequence {
  /** The numbers in one point. */
  readonly dimension: number;
  /** How many points there are. */
  readonly size: number;
  /** The seed of the scramble, or undefined for a plain sequence. */
  readonly seed: PlainSeed | undefined;
  /** `count` points, one after another, from index `start` (default: 0). */
  points(count: number, start?: number): Float64Array;
  /** Fills `out`, whose length is a multiple of `dimension`, from index `start` (default: 0), and returns it. */
  fill<Out extends Float64Array | Float32Array>(out: Out, start?: number): Out;
}

/** Points in the form that jobs use. */
export interface ColumnSource {
  /**
   * Writes coordinate d of the `count` points from `start` as an array at `out + d * columnBytes`, and may overwrite
   * three doubles after each. It runs inside a scope.
   */
  fillColumns(kernel: Kernel, start: number, count: number, out: Address, columnBytes: number): void;
}

/** Writes the `count` points from index `first`, one after another. Each call goes on where the last one ended. */
export type RowWriter = (first: number, count: number, out: Address) => void;

export interface RowSource {
  /** Prepares to write from point `start`, at most `rowsPerBlock` points a call, until the current scope ends. */
  openRows(kernel: Kernel, start: number): RowWriter;
  readonly rowsPerBlock: number;
}

export const scrambleFields = {
  /** `false` gives the plain sequence, which starts at the origin. Default: `true`. */
  scramble: v.optional(flag(), true),
  /** The seed of the scramble. Default: one is drawn, and the sequence reports it. */
  seed: v.optional(seedField),
};

/** Indices are 32-bit words. */
export const SEQUENCE_SIZE = 0x1_0000_0000;
/** A column has a cost of its own, which this many points make small. */
const COLUMN_POINTS = 256;

export function rowsPerBlock(dimension: number): number {
  return Math.ceil(BLOCK / dimension / 8) * 8;
}

/** Rows from a sequence whose kernel makes columns. */
export function transposed(columns: ColumnSource, dimension: number): RowSource {
  // An odd number of cache lines, so that the columns do not all compete for one set of the cache.
  const columnLength = COLUMN_POINTS + 8;
  return {
    rowsPerBlock: COLUMN_POINTS,
    openRows(kernel) {
      const block = kernel.allocate(columnLength * dimension);
      return (first, count, out) => {
        columns.fillColumns(kernel, first, count, block, bytesOf(columnLength));
        kernel.wasm.transposeBlock(block, bytesOf(columnLength), out, bytesOf(dimension), dimension, count);
      };
    },
  };
}

class RowSequence implements Sequence {
  constructor(
    readonly dimension: number,
    readonly size: number,
    readonly seed: PlainSeed | undefined,
    private readonly source: RowSource,
  ) {}

  points(count: number, start = 0): Float64Array {
    parseValue(whole({ min: 0, max: Math.floor(MAX_VALUES / this.dimension) }), count, "count");
    this.checkRange(start, count);
    return this.fill(new Float64Array(count * this.dimension), start);
  }

  fill<Out extends Float64Array | Float32Array>(out: Out, start = 0): Out {
    const { dimension, source } = this;
    checkFillable(out);
    if (out.length % dimension !== 0) throw invalid("out.length", out.length, `a multiple of ${dimension}`);
    this.checkRange(start, out.length / dimension);
    withKernel((kernel) => {
      const write = source.openRows(kernel, start);
      fillInBlocks(
        out,
        (_, block, count, done) => write(start + done / dimension, count / dimension, block),
        source.rowsPerBlock * dimension,
        true,
      );
    });
    return out;
  }

  private checkRange(start: number, count: number): void {
    parseValue(whole({ min: 0, max: this.size }), start, "start");
    if (start + count <= this.size) return;
    const message = `start + count must be at most ${this.size}, the number of points, but got ${start} + ${count}.`;
    throw new WasmonteError("limit-exceeded", message, { field: "count" });
  }
}

/** A public sequence. `build` gets the generator to scramble with, or undefined for the plain sequence. */
export function createSequence(
  options: { dimension: number; scramble: unknown; seed?: Seed; size?: number },
  build: (rng: Rng | undefined) => RowSource,
): Sequence {
  const { dimension, scramble, size = SEQUENCE_SIZE } = options;
  if (scramble === false && options.seed !== undefined) {
    throw invalid("seed", options.seed, "left out when scramble is false");
  }
  const seed = scramble === false ? undefined : plainSeed(options.seed);
  return new RowSequence(dimension, size, seed, build(seed === undefined ? undefined : createRng({ seed })));
}
