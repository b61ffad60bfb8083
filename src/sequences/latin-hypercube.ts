import * as v from "valibot";
import { byteAt, wordAt } from "../kernel/address.js";
import { Table } from "../kernel/table.js";
import type { Rng } from "../random/rng.js";
import { whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { type ColumnSource, createSequence, scrambleFields, type Sequence, transposed } from "./sequence.js";

const MAX_LATIN_SIZE = 1 << 30;
/** The 32-bit keys of one coordinate, in `assembly/sequences/latin-hypercube.ts`. */
const KEYS = 10;

const schema = v.strictObject({
  /** From 1 to 10,000. */
  dimension: whole({ min: 1, max: 10_000 }),
  /** The number of points, and of strata on each axis: from 1 to 2^30. */
  size: whole({ min: 1, max: MAX_LATIN_SIZE }),
  /** Default: one is drawn, and the hypercube reports it. */
  seed: scrambleFields.seed,
});

export type LatinHypercubeOptions = v.InferInput<typeof schema>;

/** One replication of `size` points for a job. A coordinate does not depend on `dimension`. */
export function latinHypercubeColumns(dimension: number, size: number, rng: Rng): ColumnSource {
  // A narrow generator's uniforms have too few bits for a key, so each half comes from the top of one.
  const halves = Uint16Array.from(rng.fill(new Float64Array(2 * KEYS * dimension)), (u) => u * 0x1_0000);
  const table = new Table(halves);
  return {
    fillColumns(kernel, start, count, out, columnBytes) {
      const keys = table.address(kernel);
      for (let d = 0; d < dimension; d++) {
        kernel.wasm.latinColumn(wordAt(keys, KEYS * d), size, start, count, byteAt(out, d * columnBytes));
      }
    },
  };
}

/** `size` random points, of which exactly one falls in each of `size` equal slices of every axis. */
export function latinHypercube(options: LatinHypercubeOptions): Sequence {
  const parsed = parseOptions(schema, options, "latinHypercube");
  const { dimension, size } = parsed;
  return createSequence({ ...parsed, scramble: true }, (rng) =>
    transposed(latinHypercubeColumns(dimension, size, rng as Rng), dimension),
  );
}
