// dr = kappa (theta − r) dt + volatility dW (Vasicek 1977).
import * as v from "valibot";
import { exp, square } from "../../../numerics/elementary.js";
import { rateField, reversionField } from "../../market/fields.js";
import { type GaussianRate, gaussianRateModel, rateVolatilityField } from "../gaussian-rate.js";
import type { ModelInput, ModelType } from "../model.js";
import { decayIntegral, squaredDecayIntegral } from "../reversion.js";

const schema = v.strictObject({
  /** The short rate today. */
  rate: rateField,
  /** The speed, a year, at which it returns to `theta`. */
  kappa: reversionField,
  /** The short rate in the long run. */
  theta: rateField,
  /** In the rate's own units: 0.01 is 100 basis points a year. */
  volatility: rateVolatilityField,
});

/** Rho moves today's short rate, which leaves nothing for delta. */
export function movedShortRate<Spec extends { rate: number; volatility: number }>(
  spec: Spec,
  input: ModelInput,
  by: number,
): Spec | undefined {
  if (input === "spot") return undefined;
  return input === "time" ? spec : { ...spec, [input]: spec[input] + by };
}

export function vasicekRate({ rate, kappa, theta, volatility }: v.InferOutput<typeof schema>): GaussianRate {
  return {
    kappa,
    volatility,
    meanRate: (time) => rate + (theta - rate) * (1 - exp(-kappa * time)),
    logDiscount: (time) =>
      (square(volatility) * squaredDecayIntegral(kappa, time)) / 2 -
      theta * time -
      (rate - theta) * decayIntegral(kappa, time),
    knots: [],
  };
}

export const vasicek: ModelType<typeof schema> = {
  schema,
  example: { rate: 0.03, kappa: 0.3, theta: 0.05, volatility: 0.01 },
  moved: movedShortRate,
  create: (spec) => gaussianRateModel(vasicekRate(spec)),
};
