// The fields of the LIBOR market model, and what they stand for.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import { exp } from "../../../numerics/elementary.js";
import { correlationEntries } from "../../../samplers/multivariate/factor.js";
import { either, field, isRecord, listOf, real, whole, withUnit } from "../../../validation/fields.js";
import { risingField } from "../../market/fields.js";
import { correlationField, correlationMatrix, forEachOf, lowerFactor, MAX_ASSETS, perAssetField } from "../assets.js";
import type { Dynamics, Hump } from "./covariance.js";
import { ForwardCurve } from "./forward-curve.js";
import { calibratedLoadings, type Loadings, plainLoadings } from "./loadings.js";

const tenorField = withUnit("years", real({ min: 1e-3, max: 100 }));
const blackVolatilityField = withUnit("volatility", real({ min: 0, max: 5 }));
const HUMP_FIELDS = {
  a: real({ min: -5, max: 5 }),
  b: real({ min: -5, max: 5 }),
  c: real({ min: 0, max: 5 }),
  d: real({ min: 0, max: 5 }),
};

const humpField = field<Hump>(
  { kinds: ["object"], expected: "an object { a, b, c, d } with a and b from -5 to 5, and c and d from 0 to 5" },
  (x) =>
    isRecord(x) &&
    Object.keys(x).length === 4 &&
    Object.entries(HUMP_FIELDS).every(([name, part]) => part.accepts(x[name])),
);

/** The fields of the LIBOR market model. */
export const liborSchema = v.strictObject({
  /** Today's simple forward rate of each period, up to 120. The first period starts today, so its rate is fixed. */
  forwards: listOf(withUnit("rate", real({ min: 1e-8, max: 1 })), MAX_ASSETS, 2),
  /** The length of every period in years, or a list of the times at which they end. */
  tenors: either(tenorField, risingField(tenorField, MAX_ASSETS)),
  /** The forwards' lognormal volatility a year: one number, or a list with each one's. */
  volatility: perAssetField(blackVolatilityField),
  /** Multiplies a volatility by (a + b·s) · exp(−c·s) + d, where s is the years until the forward is fixed. */
  hump: v.optional(humpField),
  /** Of the forwards: a matrix, or one number for every pair. Default: 1. */
  correlation: v.optional(correlationField, 1),
  /** Multiplies a pair's correlation by exp(−decorrelation · the years between their starts). Default: 0. */
  decorrelation: v.optional(real({ min: 0, max: 100 }), 0),
  /** How many principal components drive the forwards. Default: all that there are. */
  factors: v.optional(whole({ min: 1, max: MAX_ASSETS })),
  /** Calibrates the model to the Black volatilities of the swaptions from each period but the first to the curve's end. */
  swaptionVolatilities: v.optional(listOf(blackVolatilityField, MAX_ASSETS)),
});

/** A checked LIBOR market model. */
export type LiborSpec = v.InferOutput<typeof liborSchema>;

/** When each forward's period ends, in years. */
export function periodEnds({ forwards, tenors }: LiborSpec): readonly number[] {
  if (typeof tenors === "number") return forwards.map((_, i) => tenors * (i + 1));
  return forEachOf(tenors, forwards.length, "tenors", "forward");
}

function dynamicsOf(spec: LiborSpec): Dynamics {
  const curve = new ForwardCurve(periodEnds(spec), spec.forwards);
  const { size, starts } = curve;
  // The product of two valid correlation matrices, entry by entry, is valid (Schur), so only the user's needs a check.
  if (typeof spec.correlation === "object" || spec.correlation < 0) lowerFactor(spec.correlation, size);
  const correlations = correlationEntries(correlationMatrix(spec.correlation, size), "model.correlation").map(
    (entry, at) => entry * exp(-spec.decorrelation * Math.abs(starts[Math.floor(at / size)] - starts[at % size])),
  );
  return {
    curve,
    volatilities: forEachOf(spec.volatility, size, "volatility", "forward"),
    hump: spec.hump,
    correlations,
  };
}

export function liborOf(spec: LiborSpec): { curve: ForwardCurve; factors: number; loadings: Loadings } {
  const dynamics = dynamicsOf(spec);
  const { curve, correlations } = dynamics;
  const living = curve.size - 1;
  const oneFactor = !spec.hump && correlations.every((entry) => entry === 1);
  const factors = Math.min(spec.factors ?? living, oneFactor ? 1 : living);
  const targets = spec.swaptionVolatilities;
  if (!targets) return { curve, factors, loadings: plainLoadings(dynamics, factors) };
  if (targets.length !== living) {
    throw invalid("model.swaptionVolatilities", targets, `a list of ${living}: one for each forward but the first`);
  }
  return { curve, factors, loadings: calibratedLoadings(dynamics, factors, targets) };
}
