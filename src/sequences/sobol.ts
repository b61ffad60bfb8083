// Sobol's sequence (1967), with the recurrence of Bratley and Fox (1988).
import * as v from "valibot";
import { invalid } from "../errors.js";
import type { Rng } from "../random/rng.js";
import { whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { type BinaryNet, binaryNet, NET_BITS } from "./binary-net.js";
import {
  type DirectionRow,
  directionRows,
  directionsField,
  sobolDimensions,
  type SobolDirections,
} from "./directions.js";
import { NestedNet } from "./nested-net.js";
import { netFields, netSequence } from "./net-sequence.js";
import type { ColumnSource, Sequence } from "./sequence.js";
import { BUILT_IN_DIRECTIONS } from "./tables/built-in.js";

const schema = v.strictObject({
  /** From 1 to 1,024, or to as many as `directions` has. */
  dimension: whole({ min: 1 }),
  ...netFields,
  /** Default: the first 1,024 dimensions of Joe and Kuo (2008). */
  directions: v.optional(directionsField),
});

export type SobolOptions = v.InferInput<typeof schema>;

function mirrored(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = (result << 1) | ((value >>> bit) & 1);
  return result;
}

function directionNumbers({ degree, coefficients, initial }: DirectionRow): number[] {
  const numbers = initial.map((m, i) => mirrored(m, i + 1));
  for (let i = degree; i < NET_BITS; i++) {
    let next = numbers[i - degree] ^ (numbers[i - degree] << degree);
    for (let k = 1; k < degree; k++) if ((coefficients >>> (degree - 1 - k)) & 1) next ^= numbers[i - k];
    numbers.push(next);
  }
  return numbers;
}

/** The widest net made so far from the packed table last used: a job asks for it once for each replication. */
let cached: { packed: string; net: BinaryNet } | undefined;

function sobolNet(dimension: number, directions: SobolDirections = BUILT_IN_DIRECTIONS): BinaryNet {
  const most = sobolDimensions(directions);
  if (dimension > most) {
    const reason =
      directions === BUILT_IN_DIRECTIONS
        ? 'unless directions is given (joeKuo from "wasmonte/joe-kuo", or --directions joe-kuo, has 21201)'
        : "with these directions";
    throw invalid("dimension", dimension, `at most ${most} ${reason}`, "limit-exceeded");
  }
  const packed = "packed" in directions ? directions.packed : undefined;
  if (cached && cached.packed === packed && cached.net.width >= dimension) return cached.net;
  const rows = directionRows(directions, dimension);
  const vanDerCorput = Array.from({ length: NET_BITS }, (_, bit) => 1 << bit);
  const net = binaryNet(dimension, (coordinate) =>
    coordinate ? directionNumbers(rows[coordinate - 1]) : vanDerCorput,
  );
  if (packed !== undefined) cached = { packed, net };
  return net;
}

/** One replication for a job. The scramble of a coordinate does not depend on `dimension`. */
export function scrambledSobol(dimension: number, rng: Rng, directions?: SobolDirections): ColumnSource {
  return new NestedNet(sobolNet(dimension, directions), dimension, rng);
}

/** Sobol's sequence of 2^32 points, in Gray code order. Use 2^m points from a multiple of 2^m. */
export function sobol(options: SobolOptions): Sequence {
  const parsed = parseOptions(schema, options, "sobol");
  return netSequence(sobolNet(parsed.dimension, parsed.directions), parsed);
}
