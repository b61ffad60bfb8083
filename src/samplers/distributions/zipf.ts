import * as v from "valibot";
import { log, log1p, pow, square } from "../../numerics/elementary.js";
import { fromUpper } from "../../numerics/tails.js";
import { scaledZeta } from "../../numerics/zeta.js";
import { real } from "../../validation/fields.js";
import { defineCount } from "./parts/counts.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";

export const zipfSchema = v.strictObject({
  /** From 1.1 to 1e6. */
  exponent: real({ min: 1.1, max: 1e6 }),
  ...methodFields,
});

export type ZipfOptions = v.InferInput<typeof zipfSchema>;

/** The sum of k^−power from k = `start` on. */
function sumFrom(power: number, start: number): number {
  if (power <= 1) return Infinity;
  // The first term alone may underflow where the sum does not.
  return start < 1e20 ? pow(start, -power) * scaledZeta(power, start) : pow(start, 1 - power) / (power - 1);
}

function defineZipf(exponent: number): Definition {
  // Moments of k − 1 come from the sums without their first terms, which would swamp the rest for a large exponent.
  const [rest, first, second] = [0, 1, 2].map((power) => sumFrom(exponent - power, 2));
  const excess = (first - rest) / (1 + rest);
  return defineCount({
    support: [1, Infinity],
    logPdf: (k) => -exponent * log(k) - log1p(rest),
    tails: (k) => fromUpper(sumFrom(exponent, k + 1) / (1 + rest)),
    mode: 1,
    moments: {
      mean: 1 + excess,
      variance: exponent > 3 ? (second - 2 * first + rest) / (1 + rest) - square(excess) : Infinity,
    },
    draw: ({ wasm }, stream, out, count) => wasm.fillZipf(stream, out, count, exponent),
  });
}

/** The zeta or Zipf distribution on 1, 2, …, with masses in proportion to k^−exponent. A draw above 2^53 is rounded to a double. */
export function zipf(options: ZipfOptions): Distribution {
  return createDistribution("zipf", zipfSchema, options, ({ exponent }) => defineZipf(exponent));
}
