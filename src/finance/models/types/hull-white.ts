// dr = (θ(t) − kappa · r) dt + volatility dW, with the θ that reprices a given curve (Hull and White 1990).
import * as v from "valibot";
import { square } from "../../../numerics/elementary.js";
import {
  aged,
  average,
  knotsOf,
  raised,
  rateCurveField,
  type TermStructure,
  termStructureField,
  valueAt,
} from "../../market/curve.js";
import { reversionField } from "../../market/fields.js";
import { type GaussianRate, gaussianRateModel, noiseBetween, rateVolatilityField } from "../gaussian-rate.js";
import type { ModelType } from "../model.js";
import { decayIntegral } from "../reversion.js";

const schema = v.strictObject({
  /** Today's forward rates, continuously compounded: one number, or a curve. */
  rate: rateCurveField,
  /** The speed of mean reversion, a year. 0 gives the model of Ho and Lee. */
  kappa: reversionField,
  /** In the rate's own units: 0.01 is 100 basis points a year. One number, or a curve. */
  volatility: termStructureField(rateVolatilityField),
});

/** How far the mean short rate is above today's forward rate. */
function convexity(kappa: number, volatility: TermStructure, time: number): number {
  if (typeof volatility === "number") return square(volatility * decayIntegral(kappa, time)) / 2;
  const { scale, covariance } = noiseBetween({ kappa, volatility }, 0, time);
  return square(scale) * covariance;
}

export function hullWhiteRate({ rate, kappa, volatility }: v.InferOutput<typeof schema>): GaussianRate {
  return {
    kappa,
    volatility,
    meanRate: (time) => valueAt(rate, time) + convexity(kappa, volatility, time),
    logDiscount: (time) => -average(rate, 0, time) * time,
    knots: knotsOf([rate, volatility]),
  };
}

export const hullWhite: ModelType<typeof schema> = {
  schema,
  example: { rate: 0.04, kappa: 0.1, volatility: 0.01 },
  moved(spec, input, by) {
    if (input === "spot") return undefined;
    if (input === "volatility") return { ...spec, volatility: raised(spec.volatility, by) };
    if (input === "rate") return { ...spec, rate: raised(spec.rate, by) };
    return { ...spec, rate: aged(spec.rate, by), volatility: aged(spec.volatility, by) };
  },
  create: (spec) => gaussianRateModel(hullWhiteRate(spec)),
};
