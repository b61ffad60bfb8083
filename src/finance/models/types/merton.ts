// Black–Scholes with lognormal jumps (Merton 1976), stepped exactly.
import * as v from "valibot";
import { volatilityField } from "../../market/fields.js";
import { withDividends } from "../dividends.js";
import { jumpFields, withJumps } from "../jumps.js";
import type { ModelType } from "../model.js";
import { marketFields, movedWithVolatility } from "../single-asset.js";
import { blackScholes } from "./black-scholes.js";

const schema = v.strictObject({
  ...marketFields,
  /** The lognormal volatility a year between the jumps. */
  volatility: volatilityField,
  ...jumpFields,
});

export const merton: ModelType<typeof schema> = {
  schema,
  example: { spot: 100, rate: 0.05, dividend: 0, volatility: 0.2, jumpIntensity: 1, jumpMean: -0.1, jumpSd: 0.2 },
  moved: movedWithVolatility,
  create: ({ dividends, ...spec }) => withDividends(withJumps(blackScholes.create(spec), spec), [dividends]),
};
