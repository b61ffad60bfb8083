import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { bisect } from "../../numerics/bisect.js";
import { exp, log, square } from "../../numerics/elementary.js";
import { ROUNDING } from "../../statistics/estimate.js";
import { nested, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { amountField, priceField, rateField } from "../market/fields.js";
import { type ModelSpec, parseModel } from "../models/models.js";
import { blackMean } from "../products/black.js";
import { parseProduct, type ProductSpec } from "../products/products.js";
import { optionFields } from "../products/terms.js";

const HIGHEST_VOLATILITY = 20;

export const contractFields = {
  model: nested<ModelSpec>("a model with a type"),
  product: nested<ProductSpec>("a product with a type"),
};

/**
 * The exact price of a European, a digital, a continuous barrier or a fixed-strike geometric Asian under Black–Scholes; of a European under
 * Heston or Bates; of a bond or a swap; and of a swaption, a caplet or a bond option under Vasicek or Hull–White.
 */
export function closedForm(contract: { model: ModelSpec; product: ProductSpec }): number {
  const parsed = parseOptions(v.strictObject(contractFields), contract);
  const { model } = parseModel(parsed.model);
  const value = parseProduct(parsed.product, model).product.closedForm?.();
  if (value !== undefined) return value;
  const message = `There is no closed form here for this "${parsed.product.type}" under "${parsed.model.type}". Use price.`;
  throw new WasmonteError("unsupported", message, { field: "product" });
}

const impliedSchema = v.strictObject({
  /** The European option's price today. */
  price: amountField,
  ...optionFields,
  /** Years from today: more than 0, and up to 100. */
  maturity: real({ above: 0, max: 100 }),
  /** The asset's price today. */
  spot: priceField,
  /** A year, continuously compounded. */
  rate: rateField,
  /** A year, continuously compounded. Default: 0. */
  dividend: v.optional(rateField, 0),
});

export type ImpliedVolatilityOptions = v.InferInput<typeof impliedSchema>;

/** The Black–Scholes volatility, from 0 to 20, at which a European option has this price. */
export function impliedVolatility(options: ImpliedVolatilityOptions): number {
  const { price, right, strike, maturity, spot, rate, dividend } = parseOptions(impliedSchema, options);
  const logForward = log(spot) + (rate - dividend) * maturity;
  function priceAt(volatility: number): number {
    const variance = square(volatility) * maturity;
    return exp(-rate * maturity) * blackMean(right, strike, { mean: logForward - variance / 2, variance });
  }
  const [lowest, highest] = [priceAt(0), priceAt(HIGHEST_VOLATILITY)];
  // The bounds are themselves rounded, which must not decide the outcome for a price at one of them.
  if (Math.abs(price - lowest) <= ROUNDING * lowest) return 0;
  if (price < lowest || price >= highest * (1 - ROUNDING)) {
    throw invalid("price", price, `at least ${lowest} and below ${highest}, which is all that a volatility can give`);
  }
  return bisect(0, HIGHEST_VOLATILITY, (volatility) => priceAt(volatility) >= price)[1];
}
