import * as v from "valibot";
import { invalid } from "../../errors.js";
import { Table } from "../../kernel/table.js";
import { exp, log } from "../../numerics/elementary.js";
import { dot } from "../../numerics/linalg/vectors.js";
import { oneOf, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { BlockSampler, VectorSampler } from "../core/sampler.js";
import { samplerField } from "../density/nested.js";
import { normal } from "../distributions/normal.js";
import { positionField, scaleField } from "../distributions/parts/fields.js";
import { lagsField, lengthField, MAX_BURN_IN, sameOrder, SeriesSampler } from "./series.js";

/** A start is forgotten once its effect on the state has shrunk by this factor, and so that on a variance by 1e-16. */
const FORGOTTEN = 1e-8;
/** Rounding errors grow by the series' variance over its innovations'. Past this they could hide a unit root. */
const GREATEST_VARIANCE = 1e12;

const lags = lagsField(real({ min: -1e6, max: 1e6 }));

const schema = v.strictObject({
  /** The coefficients of up to 50 earlier values, latest first. Default: none. */
  ar: v.optional(lags, []),
  /** The coefficients of up to 50 earlier innovations, latest first. They are added, not subtracted. Default: none. */
  ma: v.optional(lags, []),
  /** What is added to every value. Default: 0. */
  mean: v.optional(positionField, 0),
  /** The standard deviation of normal innovations. Default: 1. */
  sd: v.optional(scaleField),
  /** Any sampler of single numbers, in place of normal innovations. */
  innovations: v.optional(samplerField()),
  /** `"zero"` starts with no past, and allows unit roots, as in a random walk. Default: `"stationary"`. */
  start: v.optional(oneOf(["stationary", "zero"]), "stationary"),
  /** The values in a path, up to 1e7. */
  length: lengthField,
});

export type ArmaOptions = v.InferInput<typeof schema>;

/** The best prediction of a value from the ones before it, and the variance that it leaves, for unit innovations. */
interface Predictor {
  weights: Float64Array;
  variance: number;
}

/**
 * The predictors of a stationary autoregression from 0, 1, 2, … values: the recursion of Durbin (1960), run backwards.
 * There are none if it is not stationary, which is when a partial autocorrelation is not inside ±1.
 */
function predictorsOf(ar: Float64Array): Predictor[] | undefined {
  const predictors: Predictor[] = [];
  let [weights, variance] = [ar, 1];
  for (let last = ar.length - 1; last >= 0; last--) {
    const longer = weights;
    const partial = longer[last];
    const unexplained = (1 - partial) * (1 + partial);
    variance /= unexplained;
    if (!(unexplained > 0 && variance < GREATEST_VARIANCE)) return undefined;
    weights = longer.slice(0, last).map((weight, i) => (weight + partial * longer[last - 1 - i]) / unexplained);
    predictors.unshift({ weights, variance });
  }
  return predictors;
}

/** The steps in which a start is forgotten: the series would still be stationary if it grew at that rate. */
function memoryOf(ar: Float64Array): number {
  for (let steps = 1; steps + ar.length <= MAX_BURN_IN; steps = Math.ceil(1.25 * steps)) {
    const grown = ar.map((weight, i) => weight && weight * exp((-log(FORGOTTEN) * (i + 1)) / steps));
    if (predictorsOf(grown)) return steps + ar.length;
  }
  const expected = `far enough from a unit root to forget its start in ${MAX_BURN_IN} steps, unless start is "zero"`;
  throw invalid("arma.ar", [...ar], expected, "limit-exceeded");
}

/**
 * Paths of xₜ = Σ ar[i]·xₜ₋₁₋ᵢ + εₜ + Σ ma[i]·εₜ₋₁₋ᵢ, plus `mean`. A normal series starts in its exact stationary distribution.
 * With other innovations each path has a burn-in that is long enough to forget its start.
 */
export function arma(options: ArmaOptions): VectorSampler {
  const fields = parseOptions(schema, options, "arma");
  const { mean, sd = 1, innovations, start } = fields;
  if (innovations && fields.sd !== undefined) throw invalid("arma.sd", sd, "left out when innovations are given");
  const [ar, ma] = sameOrder(fields.ar, fields.ma);
  const order = ar.length;
  const predictors = start === "zero" ? [] : predictorsOf(ar);
  if (!predictors) {
    throw invalid("arma.ar", fields.ar, 'the coefficients of a clearly stationary series, unless start is "zero"');
  }
  const burnIn = innovations && start === "stationary" ? memoryOf(ar) : 0;
  const [arTable, maTable] = [new Table(ar), new Table(ma)];

  return new SeriesSampler("arma", fields, {
    innovations: (innovations ?? normal({ sd })) as unknown as BlockSampler,
    burnIn,
    stateLength: order + 1,
    begin(kernel, stream, state) {
      kernel.view(state, order).fill(0);
      if (innovations) return;
      predictors.forEach(({ weights, variance }, known) => {
        const shock = sd * Math.sqrt(variance) * kernel.wasm.drawZiggurat(stream);
        const values = kernel.view(state, order);
        values[order - 1 - known] = shock + dot(weights, values.subarray(order - known));
      });
    },
    filter: (kernel, state, values, count) =>
      kernel.wasm.filterArma(values, count, arTable.address(kernel), maTable.address(kernel), state, order, mean),
  });
}
