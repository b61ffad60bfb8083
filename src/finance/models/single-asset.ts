// What every model of one traded asset under known interest rates has.
import * as v from "valibot";
import { aged, discountFactor, knotsOf, raised, type RateCurve, rateCurveField } from "../market/curve.js";
import { priceField } from "../market/fields.js";
import { agedDividends, dividendsField, type ForwardTerms } from "../market/forward.js";
import { dividendTraits } from "./dividends.js";
import { timeGrid, withKnots } from "./grid.js";
import type { Model, ModelInput, PathRequest } from "./model.js";

/** The fields that fix an asset's forward price. */
export const marketFields = {
  /** The asset's price today. */
  spot: priceField,
  /**
   * The interest rate a year, continuously compounded: 0.05 is 5%. A curve is `{ times, values }` of forward rates,
   * `{ times, zeroRates }` or `{ times, discountFactors }`.
   */
  rate: rateCurveField,
  /** The dividend yield a year, continuously compounded, or a curve of them. Default: 0. */
  dividend: v.optional(rateCurveField, 0),
  /** Cash dividends, each a `{ time, amount }`. The spot falls by the amount at that time. */
  dividends: v.optional(dividendsField),
};

/** The part of a model that its market fixes, if its scheme keeps the discounted asset a martingale. */
export function marketModel({
  spot,
  rate,
  dividend,
  dividends,
}: ForwardTerms): Pick<Model, "spots" | "discount" | "prepaidForward" | "dividendTimes"> {
  const model = {
    spots: [spot],
    discount: (time: number) => discountFactor(rate, time),
    prepaidForward: (_: number, time: number) => spot * discountFactor(dividend, time),
  };
  return dividends ? { ...model, ...dividendTraits(model, [dividends]) } : model;
}

/** The discount factor of each row. */
export function knownDeflators(rate: RateCurve, times: readonly number[]): number[] {
  return [0, ...times].map((time) => discountFactor(rate, time));
}

/** `timeGrid`, with the curves' knots where a bridge needs a steady drift in each step. */
export function marketGrid(
  { rate, dividend }: ForwardTerms,
  request: PathRequest,
  defaultSteps?: (horizon: number) => number,
  density?: (end: number) => number,
): number[] {
  return timeGrid(request.continuous ? withKnots(request, knotsOf([rate, dividend])) : request, defaultSteps, density);
}

/** `ModelType.moved`, for all but the volatility. */
export function movedMarket<Spec extends ForwardTerms>(
  spec: Spec,
  input: Exclude<ModelInput, "volatility">,
  by: number,
): Spec {
  if (input === "spot") return { ...spec, spot: spec.spot + by };
  if (input === "rate") return { ...spec, rate: raised(spec.rate, by) };
  const dividends = spec.dividends && { dividends: agedDividends(spec.dividends, by) };
  return { ...spec, rate: aged(spec.rate, by), dividend: aged(spec.dividend, by), ...dividends };
}

/** `ModelType.moved` of a model whose vega moves its one `volatility`. */
export function movedWithVolatility<Spec extends ForwardTerms & { volatility: number }>(
  spec: Spec,
  input: ModelInput,
  by: number,
): Spec {
  return input === "volatility" ? { ...spec, volatility: spec.volatility + by } : movedMarket(spec, input, by);
}
