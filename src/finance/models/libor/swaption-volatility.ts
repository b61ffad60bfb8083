import * as v from "valibot";
import { invalid } from "../../../errors.js";
import { addScaled } from "../../../numerics/linalg/matrix.js";
import { dot } from "../../../numerics/linalg/vectors.js";
import { nested } from "../../../validation/fields.js";
import { lookUpType, parseOptions } from "../../../validation/parse.js";
import { timeField } from "../../market/fields.js";
import { liborOf, liborSchema } from "./spec.js";

const SAME_DATE = 1e-9;

const schema = v.strictObject({
  model: nested<{ type: "libor-market" } & v.InferInput<typeof liborSchema>>('a model of type "libor-market"'),
  /** When the option expires and the swap starts: the end of one of the model's periods. */
  maturity: timeField,
  /** When the swap ends: the end of a later period. */
  end: timeField,
});

/** What `swaptionVolatility` takes. */
export type SwaptionVolatilityOptions = v.InferInput<typeof schema>;

/** How many periods have run by `time`. */
function periodsBy(ends: readonly number[], time: number, name: string, fewest: number): number {
  const periods = ends.findIndex((end) => Math.abs(end - time) < SAME_DATE) + 1;
  if (periods >= fewest) return periods;
  throw invalid(name, time, `the end of one of the model's periods${fewest > 1 ? ", after the maturity" : ""}`);
}

/**
 * The Black volatility of a European swaption under a LIBOR market model, without simulation: (12.24) of Jäckel
 * (2002), on the model's own factors. The swap pays at the end of each period. Over one period it is a caplet's.
 */
export function swaptionVolatility(options: SwaptionVolatilityOptions): number {
  const { model, maturity, end } = parseOptions(schema, options);
  const { fields } = lookUpType({ "libor-market": liborSchema }, model, "model");
  const { curve, factors, loadings } = liborOf(parseOptions(liborSchema, fields, "model"));
  const first = periodsBy(curve.ends, maturity, "maturity", 1);
  const weights = curve.swapWeights(first, periodsBy(curve.ends, end, "end", first + 1));
  let variance = 0;
  for (let period = 0; period < first; period++) {
    const exposure = new Float64Array(factors);
    const { rows } = loadings(period + 1, curve.starts[period], curve.ends[period]);
    rows.forEach((row, i) => addScaled(exposure, row, weights[period + 1 + i]));
    variance += dot(exposure, exposure);
  }
  return Math.sqrt(variance / maturity);
}
