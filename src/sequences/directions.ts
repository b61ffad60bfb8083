// Tables of Sobol' direction numbers: the built-in one, and the two forms in which another can be given.
import * as v from "valibot";
import { invalid } from "../errors.js";
import { type Field, field, isRecord, listOf, whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { BUILT_IN_DIRECTIONS } from "./tables/built-in.js";

/** One dimension of a table, as a line of Joe and Kuo's files has it. */
export interface DirectionRow {
  /** The degree s of a primitive polynomial modulo 2, from 1 to 31. */
  degree: number;
  /** Its s − 1 inner coefficients as binary digits, the highest power first. */
  coefficients: number;
  /** m_1 to m_s, where m_i is odd and below 2^i. */
  initial: readonly number[];
}

/** Rows as bits in base64: five of the degree, the coefficients, then each m_i without its last bit. */
export interface PackedDirections {
  dimensions: number;
  packed: string;
}

/** A row for each dimension from the second, or the table of `wasmonte/joe-kuo`. Every m_i of the first is 1. */
export type SobolDirections = readonly DirectionRow[] | PackedDirections;

const MAX_DIMENSIONS = 65_536;
const MAX_DEGREE = 31;
const DEGREE_BITS = 5;
const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const EXPECTED = `joeKuo from "wasmonte/joe-kuo", or a list of fewer than ${MAX_DIMENSIONS} rows { degree, coefficients, initial }`;

const rowSchema = v.strictObject({
  degree: whole({ min: 1, max: MAX_DEGREE }),
  coefficients: whole({ min: 0 }),
  initial: listOf(whole({ min: 1 }), MAX_DEGREE),
});

/** The outline of a table. Its rows are checked by `directionRows`, which can name the one at fault. */
export const directionsField: Field<SobolDirections> = /* @__PURE__ */ field(
  { kinds: ["object"], expected: EXPECTED },
  (table) =>
    Array.isArray(table)
      ? table.length < MAX_DIMENSIONS
      : isRecord(table) &&
        typeof table.packed === "string" &&
        whole({ min: 1, max: MAX_DIMENSIONS }).accepts(table.dimensions),
);

/** How many dimensions a table has. */
export function sobolDimensions(directions: SobolDirections = BUILT_IN_DIRECTIONS): number {
  return "packed" in directions ? directions.dimensions : directions.length + 1;
}

function checkRow(given: unknown, owner: string): DirectionRow {
  const row = parseOptions(rowSchema, given, owner);
  const { degree, coefficients, initial } = row;
  const bound = 1 << (degree - 1);
  if (coefficients >= bound) throw invalid(`${owner}.coefficients`, coefficients, `below ${bound} for this degree`);
  if (initial.length !== degree) throw invalid(`${owner}.initial`, initial, `a list of ${degree}, the degree`);
  initial.forEach((m, i) => {
    const limit = (2 << i) >>> 0;
    if (m % 2 === 0 || m >= limit) throw invalid(`${owner}.initial[${i}]`, m, `odd and below ${limit}`);
  });
  return row;
}

function unpack(table: PackedDirections, count: number): DirectionRow[] {
  let next = 0;
  let sextet = 0;
  let unread = 0;
  const read = (width: number): number => {
    let value = 0;
    for (; width > 0; width--) {
      if (unread === 0) {
        sextet = BASE64.indexOf(table.packed[next++] ?? "=");
        if (sextet < 0) throw invalid("directions", table, EXPECTED);
        unread = 6;
      }
      value = 2 * value + ((sextet >> --unread) & 1);
    }
    return value;
  };
  return Array.from({ length: count }, () => {
    const degree = read(DEGREE_BITS);
    if (degree === 0) throw invalid("directions", table, EXPECTED);
    const coefficients = read(degree - 1);
    const initial = [];
    for (let i = 0; i < degree; i++) initial.push(2 * read(i) + 1);
    return { degree, coefficients, initial };
  });
}

/** The checked rows for dimensions 2 to `dimension`. */
export function directionRows(directions: SobolDirections, dimension: number): DirectionRow[] {
  if ("packed" in directions) return unpack(directions, dimension - 1);
  return Array.from({ length: dimension - 1 }, (_, i) => checkRow(directions[i], `directions[${i}]`));
}
