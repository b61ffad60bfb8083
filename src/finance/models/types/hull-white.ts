// dr = (θ(t) − kappa · r) dt + volatility dW, with the θ that reprices a given curve (Hull and White 1990).
import * as v from "valibot";
import { square } from "../../../numerics/elementary.js";
import { aged, average, knotsOf, raised, valueAt } from "../../market/curve.js";
import { reversionField } from "../../market/fields.js";
import { gaussianRateModel, rateVolatilityField } from "../gaussian-rate.js";
import type { ModelType } from "../model.js";
import { decayIntegral } from "../reversion.js";
import { rateCurveField } from "../single-asset.js";

const schema = v.strictObject({
  /** Today's forward rates, continuously compounded: one number, or a curve. */
  rate: rateCurveField,
  /** The speed of mean reversion, a year. 0 gives the model of Ho and Lee. */
  kappa: reversionField,
  /** In the rate's own units: 0.01 is 100 basis points a year. */
  volatility: rateVolatilityField,
});

export const hullWhite: ModelType<typeof schema> = {
  schema,
  example: { rate: 0.04, kappa: 0.1, volatility: 0.01 },
  moved(spec, input, by) {
    if (input === "spot") return undefined;
    if (input === "volatility") return { ...spec, volatility: spec.volatility + by };
    return { ...spec, rate: (input === "rate" ? raised : aged)(spec.rate, by) };
  },
  create: ({ rate, kappa, volatility }) =>
    gaussianRateModel({
      kappa,
      volatility,
      meanRate: (time) => valueAt(rate, time) + square(volatility * decayIntegral(kappa, time)) / 2,
      logDiscount: (time) => -average(rate, 0, time) * time,
      knots: knotsOf([rate]),
    }),
};
