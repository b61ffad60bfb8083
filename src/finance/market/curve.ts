// Term structures: a rate or a volatility that is one number, or constant between some times.
import { square } from "../../numerics/elementary.js";
import { countUpTo } from "../../numerics/sorted.js";
import { either, type Field, field, isRecord, listOf, real } from "../../validation/fields.js";
import { risingField } from "./fields.js";

const MAX_KNOTS = 1000;

/** `values[i]` holds from the time before, or from today, until `times[i]`. The last value holds from then on too. */
export interface Curve {
  times: readonly number[];
  values: readonly number[];
}

export type TermStructure = number | Curve;

export function termStructureField(value: Field<number>): Field<TermStructure> {
  const [times, values] = [risingField(real({ above: 0, max: 100 }), MAX_KNOTS), listOf(value, MAX_KNOTS)];
  const expected = `a curve { times, values } of up to ${MAX_KNOTS} rising times above 0, in years, with the value until each`;
  const accepts = (x: unknown): boolean =>
    isRecord(x) &&
    Object.keys(x).length === 2 &&
    times.accepts(x.times) &&
    values.accepts(x.values) &&
    (x.times as number[]).length === (x.values as number[]).length;
  return either(value, field<Curve>({ kinds: ["object"], expected }, accepts));
}

function pieceAfter({ times }: Curve, time: number): number {
  return Math.min(countUpTo(times, time), times.length - 1);
}

/** The value just after `time`. */
export function valueAt(curve: TermStructure, time: number): number {
  return typeof curve === "number" ? curve : curve.values[pieceAfter(curve, time)];
}

function meanOf(curve: Curve, from: number, to: number, f: (value: number) => number): number {
  const { times, values } = curve;
  let piece = pieceAfter(curve, from);
  if (to <= from) return f(values[piece]);
  let [integral, start] = [0, from];
  for (; piece < times.length - 1 && times[piece] < to; start = times[piece++]) {
    integral += f(values[piece]) * (times[piece] - start);
  }
  return (integral + f(values[piece]) * (to - start)) / (to - from);
}

export function average(curve: TermStructure, from: number, to: number): number {
  return typeof curve === "number" ? curve : meanOf(curve, from, to, (value) => value);
}

/** The one volatility that gives the same variance over the span. */
export function rootMeanSquare(curve: TermStructure, from: number, to: number): number {
  return typeof curve === "number" ? curve : Math.sqrt(meanOf(curve, from, to, square));
}

export function isZero(curve: TermStructure): boolean {
  return typeof curve === "number" ? curve === 0 : curve.values.every((value) => value === 0);
}

/** The times at which any of these curves may change. */
export function knotsOf(curves: readonly TermStructure[]): number[] {
  return curves.flatMap((curve) => (typeof curve === "number" ? [] : curve.times.slice(0, -1)));
}

/** A parallel shift. */
export function raised(curve: TermStructure, by: number): TermStructure {
  return typeof curve === "number" ? curve + by : { ...curve, values: curve.values.map((value) => value + by) };
}

/** The curve as it is seen `by` years from now. */
export function aged(curve: TermStructure, by: number): TermStructure {
  return typeof curve === "number" ? curve : { ...curve, times: curve.times.map((time) => time - by) };
}
