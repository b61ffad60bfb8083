// Market quotes, as prices or as volatilities, and how far a model is from each.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { bisect } from "../../numerics/bisect.js";
import { log, square } from "../../numerics/elementary.js";
import { normalCdf, normalPdf } from "../../numerics/normal.js";
import { nested, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { amountField, MAX_VOLATILITY } from "../market/fields.js";
import type { Model } from "../models/model.js";
import { blackMean } from "../products/black.js";
import type { ForwardOption } from "../products/product.js";
import { parseProduct, type ProductSpec } from "../products/products.js";
import { signOf } from "../products/terms.js";

const schema = v.strictObject({
  /** A European under Heston or Bates; a swaption or a caplet under Hull–White. */
  product: nested<ProductSpec>("a product with a type"),
  /** Its price today. Give this or one of the volatilities, the same way in every quote. */
  price: v.optional(amountField),
  /** Black's volatility of the forward, or of the swap rate: 0.2 is 20%. */
  volatility: v.optional(real({ above: 0, max: 5 })),
  /** Bachelier's volatility of the same, in its own units: 0.01 is 100 basis points of a rate. */
  normalVolatility: v.optional(real({ above: 0 })),
  /** What its squared residual counts for. Default: 1. */
  weight: v.optional(real({ above: 0, max: 1e12 }), 1),
});

/** An option, and what the market says that it is worth. */
export type CalibrationQuote = v.InferInput<typeof schema>;

const UNITS = ["price", "volatility", "normalVolatility"] as const;
/** A lognormal volatility of a rate under this is a normal one in the wrong field. */
const LEAST_BLACK_RATE_VOLATILITY = 0.03;

export interface Instrument {
  unit: (typeof UNITS)[number];
  weight: number;
  /** The price under a model, or nothing where its formula fails. */
  priceUnder(model: Model): number | undefined;
  /** That price less the quote, in the quote's unit: exactly, and to first order, which is cheaper. */
  residual(price: number): number;
  roughResidual(price: number): number;
}

function priceAt(unit: Instrument["unit"], option: ForwardOption, volatility: number): number {
  const { right, strike, maturity, forward, annuity } = option;
  const deviation = volatility * Math.sqrt(maturity);
  if (unit === "volatility") {
    return (
      annuity * blackMean(right, strike, { mean: log(forward) - square(deviation) / 2, variance: square(deviation) })
    );
  }
  const moneyness = signOf(right) * (forward - strike);
  return annuity * (moneyness * normalCdf(moneyness / deviation) + deviation * normalPdf(moneyness / deviation));
}

function checkBlackQuote({ forward, strike }: ForwardOption, volatility: number, isRate: boolean, field: string): void {
  if (!(forward > 0 && strike > 0)) {
    const message = `${field} is lognormal, which needs a forward and a strike above 0, but they are ${forward} and ${strike}. Give normalVolatility or price.`;
    throw new WasmonteError("invalid-argument", message, { field });
  }
  if (isRate && volatility < LEAST_BLACK_RATE_VOLATILITY) {
    throw invalid(
      field,
      volatility,
      `at least ${LEAST_BLACK_RATE_VOLATILITY}, since it is lognormal (for basis points, give normalVolatility)`,
    );
  }
}

/** Runs `work`, and has its refusal of a `product` name the quote. */
function inQuote<T>(owner: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof WasmonteError)) throw cause;
    throw new WasmonteError(
      cause.code,
      cause.message.startsWith("product") ? `${owner}.${cause.message}` : `${owner}: ${cause.message}`,
      { field: `${owner}.${cause.field ?? "product"}` },
    );
  }
}

/** Checks a quote against the starting model, whose curves fix its forward and its discount. */
export function instrumentOf(quote: unknown, owner: string, start: Model): Instrument {
  const { product: spec, weight, ...values } = parseOptions(schema, quote, owner);
  const [unit, other] = UNITS.filter((name) => values[name] !== undefined);
  if (!unit || other) {
    const message = `${owner} must have exactly one of price, volatility and normalVolatility.`;
    throw new WasmonteError("invalid-argument", message, { field: owner });
  }
  const { product } = inQuote(owner, () => parseProduct(spec, start));
  const option = product.forwardOption?.();
  if (!option || option.maturity === 0 || product.closedForm?.() === undefined) {
    const message = `${owner}.product must expire after today and have a closed form under the starting model: a "european" under Heston or Bates before any cash dividend, or a "swaption" or "caplet" under Hull–White.`;
    throw new WasmonteError("unsupported", message, { field: `${owner}.product` });
  }

  const [quoted, field] = [values[unit]!, `${owner}.${unit}`];
  const priceUnder = (model: Model): number | undefined => parseProduct(spec, model).product.closedForm?.();
  if (unit === "price") {
    const intrinsic = option.annuity * Math.max(signOf(option.right) * (option.forward - option.strike), 0);
    if (quoted < intrinsic * (1 - 1e-9))
      throw invalid(field, quoted, `at least ${intrinsic}, its value with no volatility`);
    const residual = (price: number): number => price - quoted;
    return { unit, weight, priceUnder, residual, roughResidual: residual };
  }

  if (unit === "volatility") checkBlackQuote(option, quoted, start.randomRates === true, field);
  const target = priceAt(unit, option, quoted);
  const vega = (priceAt(unit, option, 1.001 * quoted) - priceAt(unit, option, 0.999 * quoted)) / (0.002 * quoted);
  if (!(vega * quoted > 1e-8 * option.annuity * Math.max(Math.abs(option.forward), Math.abs(option.strike)))) {
    const message = `${owner} is so far from the money that its price says nothing of its volatility. Leave it out.`;
    throw new WasmonteError("invalid-argument", message, { field });
  }
  const highest = Math.max(MAX_VOLATILITY, 100 * quoted);
  return {
    unit,
    weight,
    priceUnder,
    residual: (price) =>
      bisect(1e-9 * quoted, highest, (volatility) => priceAt(unit, option, volatility) >= price)[1] - quoted,
    roughResidual: (price) => (price - target) / vega,
  };
}
