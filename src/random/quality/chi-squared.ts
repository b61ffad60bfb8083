// Pearson's test on equal cells, for single values and for tuples.
import * as v from "valibot";
import { pow } from "../../numerics/elementary.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { fitSchema, toUniforms } from "./fit.js";
import { cellOfTuple, checkUniforms, checkValues, LEAST_EXPECTED, pearson, type TestResult } from "./test-result.js";

const chiSquaredSchema = v.strictObject({
  ...fitSchema.entries,
  /** How many equally likely cells. Each must expect 5 values. Default: about 2·n^0.4 for n values. */
  cells: v.optional(whole({ min: 2, max: 1 << 22 })),
});

const serialSchema = v.strictObject({
  /** The length of a tuple, from 2 to 16. Default: 2. */
  dimension: v.optional(whole({ min: 2, max: 16 }), 2),
  /** The cells along each axis. Default: the most with which each cell expects 5 tuples. */
  cells: v.optional(whole({ min: 2, max: 1 << 11 })),
});

/** The cells of `chiSquaredTest`, and the CDF to test against. */
export type ChiSquaredTestOptions = v.InferInput<typeof chiSquaredSchema>;
/** The tuples and cells of `serialTest`. */
export type SerialTestOptions = v.InferInput<typeof serialSchema>;

function testTuples(uniforms: ArrayLike<number>, dimension: number, cells: number): TestResult {
  const counts = new Uint32Array(pow(cells, dimension));
  for (let at = 0; at + dimension <= uniforms.length; at += dimension)
    counts[cellOfTuple(uniforms, at, dimension, cells)]++;
  return pearson(counts, () => 1 / counts.length);
}

/** Whether the values fall evenly into cells that are equally likely under their distribution. */
export function chiSquaredTest(values: ArrayLike<number>, options: ChiSquaredTestOptions = {}): TestResult {
  const { cdf, cells } = parseOptions(chiSquaredSchema, options);
  const uniforms = toUniforms(values, LEAST_EXPECTED * (cells ?? 2), { cdf });
  const usual = Math.floor(Math.min(2 * pow(uniforms.length, 0.4), uniforms.length / LEAST_EXPECTED));
  return testTuples(uniforms, 1, cells ?? usual);
}

/** Whether successive tuples of uniforms, which do not overlap, fill the unit cube evenly. */
export function serialTest(values: ArrayLike<number>, options: SerialTestOptions = {}): TestResult {
  const { dimension, cells: given } = parseOptions(serialSchema, options);
  checkValues(values, 1);
  const cells = given ?? Math.max(2, Math.floor(pow(values.length / dimension / LEAST_EXPECTED, 1 / dimension)));
  checkUniforms(values, LEAST_EXPECTED * dimension * pow(cells, dimension));
  return testTuples(values, dimension, cells);
}
