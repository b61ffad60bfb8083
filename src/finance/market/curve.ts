// Term structures: a rate or a volatility that is one number, or constant between some times.
import { exp, log, square } from "../../numerics/elementary.js";
import { countUpTo } from "../../numerics/sorted.js";
import { type BadEntry, either, type Field, listOf, real, shaped } from "../../validation/fields.js";
import { MAX_TIME, rateField, risingField } from "./fields.js";

const MAX_KNOTS = 1000;

/** `values[i]` holds from the time before, or from today, until `times[i]`. The last value holds from then on too. */
export interface Curve {
  times: readonly number[];
  values: readonly number[];
}

/** Continuously compounded rates from today to each time. Discount factors are log-linear between the times. */
export interface ZeroCurve {
  times: readonly number[];
  zeroRates: readonly number[];
}

/** Today's price of 1 paid at each time, log-linear between them. */
export interface DiscountCurve {
  times: readonly number[];
  discountFactors: readonly number[];
}

/** One number for all times, or a curve. */
export type TermStructure = number | Curve;

type AnyCurve = Curve | ZeroCurve | DiscountCurve;

/** A rate as one number, forward rates, zero rates or discount factors. The last forward rate holds for ever. */
export type RateCurve = number | AnyCurve;

/** The integral of the forward rate up to a pillar. Pillar −1 is today. */
function integralTo(curve: ZeroCurve | DiscountCurve, pillar: number): number {
  if (pillar < 0) return 0;
  return "zeroRates" in curve ? curve.zeroRates[pillar] * curve.times[pillar] : -log(curve.discountFactors[pillar]);
}

/** The value that holds until `times[piece]`. For a rate it is the forward rate. */
function valueOf(curve: AnyCurve, piece: number): number {
  if ("values" in curve) return curve.values[piece];
  const length = curve.times[piece] - (curve.times[piece - 1] ?? 0);
  return length === 0 ? 0 : (integralTo(curve, piece) - integralTo(curve, piece - 1)) / length;
}

function curveField<Form extends AnyCurve>(
  name: Exclude<keyof Form & string, "times">,
  value: Field<number>,
  check?: (curve: Form) => BadEntry | undefined,
): Field<Form> {
  // Discount factors are often listed from today's, which is 1.
  const time = real({ [name === "discountFactors" ? "min" : "above"]: 0, max: MAX_TIME });
  const parts = { times: risingField(time, MAX_KNOTS), [name]: listOf(value, MAX_KNOTS) };
  const expected =
    name === "values"
      ? `a curve { times, values } of up to ${MAX_KNOTS} rising times above 0, in years, with the value until each`
      : `{ times, ${name} }`;
  return shaped<Form>(expected, parts as Record<keyof Form, Field<unknown>>, (curve) => {
    const [{ length }, count] = [curve[name] as number[], curve.times.length];
    if (length === count) return check?.(curve);
    return { path: `.${name}.length`, value: length, expected: `${count}, one for each time` };
  });
}

/** A pillar out of line with its neighbour, such as a rate in percent, shows as an absurd forward rate. */
function absurdPillar(curve: ZeroCurve | DiscountCurve): BadEntry | undefined {
  const [name, values] =
    "zeroRates" in curve ? ["zeroRates", curve.zeroRates] : ["discountFactors", curve.discountFactors];
  if (curve.times[0] === 0 && (values[0] !== 1 || values.length === 1)) {
    return { path: `.${name}[0]`, value: values[0], expected: "1 at time 0, with a later pillar after it" };
  }
  const at = values.findIndex((_, pillar) => !rateField.accepts(valueOf(curve, pillar)));
  const expected = "one that leaves the forward rate since the pillar before it from -1 to 1";
  return at < 0 ? undefined : { path: `.${name}[${at}]`, value: values[at], expected };
}

/** One number, or a `Curve` of them. */
export function termStructureField(value: Field<number>): Field<TermStructure> {
  return either(value, curveField<Curve>("values", value));
}

/** Any `RateCurve` whose forward rates are from −1 to 1. */
export const rateCurveField: Field<RateCurve> = either(
  termStructureField(rateField),
  either(
    curveField<ZeroCurve>("zeroRates", rateField, absurdPillar),
    curveField<DiscountCurve>("discountFactors", real({ above: 0 }), absurdPillar),
  ),
);

function pieceAfter({ times }: AnyCurve, time: number): number {
  return Math.min(countUpTo(times, time), times.length - 1);
}

/** The value just after `time`. */
export function valueAt(curve: RateCurve, time: number): number {
  return typeof curve === "number" ? curve : valueOf(curve, pieceAfter(curve, time));
}

function meanOf(curve: AnyCurve, from: number, to: number, f: (value: number) => number): number {
  const { times } = curve;
  let piece = pieceAfter(curve, from);
  if (to <= from) return f(valueOf(curve, piece));
  let [integral, start] = [0, from];
  for (; piece < times.length - 1 && times[piece] < to; start = times[piece++]) {
    integral += f(valueOf(curve, piece)) * (times[piece] - start);
  }
  return (integral + f(valueOf(curve, piece)) * (to - start)) / (to - from);
}

/** The mean value over a span. */
export function average(curve: RateCurve, from: number, to: number): number {
  return typeof curve === "number" ? curve : meanOf(curve, from, to, (value) => value);
}

/** Today's price of 1 paid at `time`. */
export function discountFactor(rate: RateCurve, time: number): number {
  return exp(-average(rate, 0, time) * time);
}

/** The one volatility that gives the same variance over the span. */
export function rootMeanSquare(curve: TermStructure, from: number, to: number): number {
  return typeof curve === "number" ? curve : Math.sqrt(meanOf(curve, from, to, square));
}

/** Whether it is 0 at all times. */
export function isZero(curve: TermStructure): boolean {
  return typeof curve === "number" ? curve === 0 : curve.values.every((value) => value === 0);
}

/** The times at which any of these curves may change. */
export function knotsOf(curves: readonly RateCurve[]): number[] {
  return curves.flatMap((curve) => (typeof curve === "number" ? [] : curve.times.slice(0, -1)));
}

/** The same curve as the value on each piece: forward rates, for a rate. */
function piecewise(curve: AnyCurve): Curve {
  return { times: curve.times, values: curve.times.map((_, piece) => valueOf(curve, piece)) };
}

/** A parallel shift. */
export function raised(curve: RateCurve, by: number): TermStructure {
  if (typeof curve === "number") return curve + by;
  return { times: curve.times, values: piecewise(curve).values.map((value) => value + by) };
}

/** The curve as it is seen `by` years from now, with every forward rate fixed in the calendar. */
export function aged(curve: RateCurve, by: number): TermStructure {
  return typeof curve === "number" ? curve : { ...piecewise(curve), times: curve.times.map((time) => time - by) };
}
