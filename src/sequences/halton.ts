// Halton's sequence (1960): coordinate d is the radical inverse of the index in the d-th prime base.
import * as v from "valibot";
import { byteAt, NO_ADDRESS } from "../kernel/address.js";
import { withKernel } from "../kernel/kernel.js";
import { Table } from "../kernel/table.js";
import { type Rng, streamOf } from "../random/rng.js";
import { whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { type BinaryNet, binaryNet, NET_BITS } from "./binary-net.js";
import { NestedNet } from "./nested-net.js";
import { firstPrimes } from "./primes.js";
import { type ColumnSource, createSequence, scrambleFields, type Sequence, transposed } from "./sequence.js";

/** A scramble has an entry for each digit of each base: 7.6 MB at this dimension. */
export const MAX_HALTON_DIMENSION = 1024;

const schema = v.strictObject({
  /** From 1 to 1,024. */
  dimension: whole({ min: 1, max: MAX_HALTON_DIMENSION }),
  ...scrambleFields,
});

export type HaltonOptions = v.InferInput<typeof schema>;

let baseTwo: BinaryNet | undefined;

function plainHalton(dimension: number): ColumnSource {
  const bases = firstPrimes(dimension);
  return {
    fillColumns({ wasm }, start, count, out, columnBytes) {
      bases.forEach((base, d) => wasm.haltonColumn(base, NO_ADDRESS, start, count, byteAt(out, d * columnBytes)));
    },
  };
}

/** One replication for a job. The scramble of a coordinate does not depend on `dimension`. */
export function scrambledHalton(dimension: number, rng: Rng): ColumnSource {
  // Only in base 2 do 2^m points fill whole strata, so only there does nesting pay. Each direction number is the sum
  // of van der Corput's up to it, which undoes the Gray code.
  baseTwo ??= binaryNet(1, () => Array.from({ length: NET_BITS }, (_, bit) => -1 >>> (NET_BITS - 1 - bit)));
  const first = new NestedNet(baseTwo, 1, rng);
  const bases = firstPrimes(dimension).slice(1);
  const offsets = [0];
  const table = withKernel((kernel) => {
    bases.forEach((base, i) => offsets.push(offsets[i] + kernel.wasm.haltonScrambleBytes(base)));
    const bytes = offsets[bases.length];
    const scrambles = kernel.allocateBytes(bytes);
    bases.forEach((base, i) => kernel.wasm.drawHaltonScramble(streamOf(rng), base, byteAt(scrambles, offsets[i])));
    return new Table(kernel.copyOutBytes(scrambles, bytes));
  });
  return {
    fillColumns(kernel, start, count, out, columnBytes) {
      first.fillColumns(kernel, start, count, out, columnBytes);
      const scrambles = table.address(kernel);
      for (let i = 0; i < bases.length; i++) {
        kernel.wasm.haltonColumn(
          bases[i],
          byteAt(scrambles, offsets[i]),
          start,
          count,
          byteAt(out, (i + 1) * columnBytes),
        );
      }
    },
  };
}

/** Halton's sequence of 2^32 points. Any number of them may be used. */
export function halton(options: HaltonOptions): Sequence {
  const parsed = parseOptions(schema, options, "halton");
  const { dimension } = parsed;
  return createSequence(parsed, (rng) =>
    transposed(rng ? scrambledHalton(dimension, rng) : plainHalton(dimension), dimension),
  );
}
