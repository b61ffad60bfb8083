// Faure's sequence (1982): in the least prime base that is not below the dimension, the digits of coordinate k are the
// k-th power of Pascal's matrix times those of the index. The scramble is linear, with a digital shift (Matoušek 1998).
import * as v from "valibot";
import { byteAt } from "../kernel/address.js";
import { Table } from "../kernel/table.js";
import type { Rng } from "../random/rng.js";
import { whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { primeFrom } from "./primes.js";
import {
  type ColumnSource,
  createSequence,
  scrambleFields,
  type Sequence,
  SEQUENCE_SIZE,
  transposed,
} from "./sequence.js";

const schema = v.strictObject({
  /** From 1 to 1,024. */
  dimension: whole({ min: 1, max: 1024 }),
  ...scrambleFields,
});

export type FaureOptions = v.InferInput<typeof schema>;

/** The columns of Pascal's matrix to this power: column j holds the coefficients of (x + power)^j. */
function pascalColumns(power: number, base: number, places: number): number[][] {
  const columns = [Array.from({ length: places }, (_, i) => Number(i === 0))];
  for (let j = 1; j < places; j++)
    columns.push(columns[j - 1].map((c, i, last) => (power * c + (last[i - 1] ?? 0)) % base));
  return columns;
}

/** The columns times a random lower triangular matrix, and then a random point 0. */
function scrambled(columns: number[][], base: number, rng: Rng): number[][] {
  const digitFrom = (least: number): number => least + Math.floor(rng.next() * (base - least));
  const lower = columns.map((_, i) => Array.from({ length: i + 1 }, (_, j) => digitFrom(i === j ? 1 : 0)));
  const mixed = columns.map((column) => lower.map((row) => row.reduce((sum, x, j) => sum + x * column[j], 0) % base));
  return [...mixed, columns.map(() => digitFrom(0))];
}

function faureColumns(dimension: number, rng: Rng | undefined): ColumnSource {
  const base = primeFrom(dimension);
  let places = 0;
  for (let cells = 1; cells < SEQUENCE_SIZE; cells *= base) places++;
  const coordinates = Array.from({ length: dimension }, (_, power) => {
    const plain = pascalColumns(power, base, places);
    const columns = rng ? scrambled(plain, base, rng) : [...plain, plain.map(() => 0)];
    return { matrix: new Table(Int32Array.from(columns.flat())), tail: rng?.next() ?? 0 };
  });
  return {
    fillColumns(kernel, start, count, out, columnBytes) {
      coordinates.forEach(({ matrix, tail }, d) =>
        kernel.wasm.faureColumn(base, places, matrix.address(kernel), tail, start, count, byteAt(out, d * columnBytes)),
      );
    },
  };
}

/** Faure's sequence of 2^32 points. Use b^m of them, where b is the least prime that is at least `dimension`. */
export function faure(options: FaureOptions): Sequence {
  const parsed = parseOptions(schema, options, "faure");
  return createSequence(parsed, (rng) => transposed(faureColumns(parsed.dimension, rng), parsed.dimension));
}
