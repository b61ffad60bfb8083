// Closed forms for a lognormal quantity (Black 1976).
import { exp, log } from "../../numerics/elementary.js";
import { normalCdf } from "../../numerics/normal.js";
import type { Model } from "../models/model.js";
import { type Right, signOf } from "./terms.js";

/** The normal law of a quantity's logarithm. */
export interface LogLaw {
  mean: number;
  variance: number;
}

/** The law of the first asset at `time`, where it is lognormal. */
export function spotLaw(model: Model, time: number): LogLaw | undefined {
  const law = model.logReturn?.(0, time);
  return law && { mean: log(model.spots[0]) + law.mean, variance: law.variance };
}

/** The chance that the quantity ends strictly beyond the strike. */
export function chanceInTheMoney(right: Right, strike: number, { mean, variance }: LogLaw): number {
  const distance = signOf(right) * (mean - log(Math.max(strike, 0)));
  return variance === 0 ? Number(distance > 0) : normalCdf(distance / Math.sqrt(variance));
}

/** The mean payment of a call or a put on the quantity. */
export function blackMean(right: Right, strike: number, { mean, variance }: LogLaw): number {
  const forward = exp(mean + variance / 2);
  if (variance === 0) return Math.max(signOf(right) * (forward - strike), 0);
  const assetLeg = forward * chanceInTheMoney(right, strike, { mean: mean + variance, variance });
  return Math.max(signOf(right) * (assetLeg - strike * chanceInTheMoney(right, strike, { mean, variance })), 0);
}

/** Today's price of a call or a put on a quantity with this law, if it has one. */
export function blackPrice(
  model: Model,
  terms: { right: Right; strike: number; maturity: number },
  law: LogLaw | undefined,
): number | undefined {
  return law && model.discount(terms.maturity) * blackMean(terms.right, terms.strike, law);
}
