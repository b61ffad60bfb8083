import * as v from "valibot";
import { log, log1p, square } from "../../numerics/elementary.js";
import { incompleteBeta } from "../../numerics/incomplete-beta.js";
import { log1pmx } from "../../numerics/log-gamma.js";
import { fromUpper } from "../../numerics/tails.js";
import { real } from "../../validation/fields.js";
import { defineCount } from "./parts/counts.js";
import type { Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";

export const logarithmicSchema = v.strictObject({
  /** From 1e-12 to 1 − 1e-12. */
  p: real({ min: 1e-12, max: 1 - 1e-12 }),
  ...methodFields,
});

export type LogarithmicOptions = v.InferInput<typeof logarithmicSchema>;

/** The sum of p^j / j over j > k is an incomplete beta integral whose second shape is 0. This is as good as 0. */
const VANISHING = 1e-20;

function defineLogarithmic(p: number): Definition {
  const total = -log1p(-p);
  const mean = p / ((1 - p) * total);
  return defineCount({
    support: [1, Infinity],
    logPdf: (k) => k * log(p) - log(k) - log(total),
    tails: (k) => fromUpper(incompleteBeta(k + 1, VANISHING, p).lower / (VANISHING * total)),
    mode: 1,
    moments: { mean, variance: (square(mean) * -log1pmx(-p)) / p },
    draw: ({ wasm }, stream, out, count) => wasm.fillLogarithmic(stream, out, count, p),
  });
}

/** The logarithmic series distribution on 1, 2, …, with masses in proportion to p^k / k. */
export function logarithmic(options: LogarithmicOptions): Distribution {
  return createDistribution("logarithmic", logarithmicSchema, options, ({ p }) => defineLogarithmic(p));
}
