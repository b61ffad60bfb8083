import * as v from "valibot";
import { pow } from "../../numerics/elementary.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { cellOf, checkUniforms, LEAST_EXPECTED, pearsonWithTail, type TestResult } from "./test-result.js";

/** Every generator has this many bits in a uniform. */
const WORD_BITS = 16;
/** A rank that falls short by more has a chance below 10^−10, and joins the last class. */
const CLASSES = 6;

const schema = v.strictObject({
  /** From 2 to 1,024. Default: 32. */
  rows: v.optional(whole({ min: 2, max: 1024 }), 32),
  /** From 2 to 1,024. Each uniform gives its leading 16 bits to one row. Default: as many as the rows. */
  columns: v.optional(whole({ min: 2, max: 1024 })),
});

/** The matrices of `binaryRankTest`. */
export type BinaryRankTestOptions = v.InferInput<typeof schema>;

/** The chance that a matrix of fair bits has this rank over GF(2) (Marsaglia and Tsay 1985). */
export function rankChance(rows: number, columns: number, rank: number): number {
  let chance = pow(2, -(rows - rank) * (columns - rank));
  for (let j = 0; j < rank; j++)
    chance *= ((1 - pow(2, j - rows)) * (1 - pow(2, j - columns))) / (1 - pow(2, j - rank));
  return chance;
}

/** Gaussian elimination, in place, on rows of `width` words. */
function rankOf(matrix: Uint16Array, width: number): number {
  let rank = 0;
  for (let row = 0; row < matrix.length; row += width) {
    let word = 0;
    while (word < width && matrix[row + word] === 0) word++;
    if (word === width) continue;
    rank++;
    const pivot = matrix[row + word] & -matrix[row + word];
    for (let below = row + width; below < matrix.length; below += width) {
      if (matrix[below + word] & pivot) for (let k = word; k < width; k++) matrix[below + k] ^= matrix[row + k];
    }
  }
  return rank;
}

/** Whether matrices of the uniforms' bits have the ranks of random ones. It finds shift registers shorter than a side. */
export function binaryRankTest(values: ArrayLike<number>, options: BinaryRankTestOptions = {}): TestResult {
  const { rows, columns = rows } = parseOptions(schema, options);
  const full = Math.min(rows, columns);
  const chances = Array.from({ length: Math.min(CLASSES, full + 1) }, (_, short) =>
    rankChance(rows, columns, full - short),
  );
  const width = Math.ceil(columns / WORD_BITS);
  const matrix = new Uint16Array(rows * width);
  checkUniforms(values, matrix.length * Math.ceil(LEAST_EXPECTED / Math.min(chances[0], 1 - chances[0])));

  const lastWordBits = columns - WORD_BITS * (width - 1);
  const counts = new Uint32Array(chances.length);
  for (let first = 0; first + matrix.length <= values.length; first += matrix.length) {
    for (let i = 0; i < matrix.length; i++) {
      matrix[i] = cellOf(values[first + i], 1 << (i % width === width - 1 ? lastWordBits : WORD_BITS));
    }
    counts[Math.min(full - rankOf(matrix, width), counts.length - 1)]++;
  }
  return pearsonWithTail(counts, chances);
}
