// What every model of one traded asset under known interest rates has.
import * as v from "valibot";
import { exp } from "../../numerics/elementary.js";
import { aged, average, knotsOf, raised, type TermStructure, termStructureField } from "../market/curve.js";
import { priceField, rateField } from "../market/fields.js";
import { timeGrid, withKnots } from "./grid.js";
import type { Model, ModelInput, PathRequest } from "./model.js";

export const rateCurveField = termStructureField(rateField);

export const marketFields = {
  /** The asset's price today. */
  spot: priceField,
  /** The interest rate a year, continuously compounded: 0.05 is 5%. A curve holds forward rates. */
  rate: rateCurveField,
  /** The dividend yield a year, continuously compounded, or a curve of them. Default: 0. */
  dividend: v.optional(rateCurveField, 0),
};

export interface Market {
  spot: number;
  rate: TermStructure;
  dividend: TermStructure;
}

export function discountFactor(rate: TermStructure, time: number): number {
  return exp(-average(rate, 0, time) * time);
}

/** The logarithm of the forward's growth over a span. */
export function carry({ rate, dividend }: Market, from: number, to: number): number {
  return (average(rate, from, to) - average(dividend, from, to)) * (to - from);
}

/** The part of a model that its market fixes, if its scheme keeps the discounted asset a martingale. */
export function marketModel({ spot, rate, dividend }: Market): Pick<Model, "spots" | "discount" | "prepaidForward"> {
  return {
    spots: [spot],
    discount: (time) => discountFactor(rate, time),
    prepaidForward: (_, time) => spot * discountFactor(dividend, time),
  };
}

/** The discount factor of each row. */
export function knownDeflators(rate: TermStructure, times: readonly number[]): number[] {
  return [0, ...times].map((time) => discountFactor(rate, time));
}

/** `timeGrid`, with the curves' knots where a bridge needs a steady drift in each step. */
export function marketGrid(
  { rate, dividend }: Market,
  request: PathRequest,
  defaultSteps?: (horizon: number) => number,
): number[] {
  return timeGrid(request.continuous ? withKnots(request, knotsOf([rate, dividend])) : request, defaultSteps);
}

/** `ModelType.moved`, for all but the volatility. */
export function movedMarket<Spec extends Market>(
  spec: Spec,
  input: Exclude<ModelInput, "volatility">,
  by: number,
): Spec {
  if (input === "spot") return { ...spec, spot: spec.spot + by };
  if (input === "rate") return { ...spec, rate: raised(spec.rate, by) };
  return { ...spec, rate: aged(spec.rate, by), dividend: aged(spec.dividend, by) };
}

/** `ModelType.moved` of a model whose vega moves its one `volatility`. */
export function movedWithVolatility<Spec extends Market & { volatility: number }>(
  spec: Spec,
  input: ModelInput,
  by: number,
): Spec {
  return input === "volatility" ? { ...spec, volatility: spec.volatility + by } : movedMarket(spec, input, by);
}
