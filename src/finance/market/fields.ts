// Fields that models and products share. Their ranges keep every path's arithmetic far from overflow.
import { type BadEntry, type Field, field, listOf, real, withUnit } from "../../validation/fields.js";

/** The most time steps in a path, and the most dates in a schedule. */
export const MAX_STEPS = 20_000;
/** In years. */
export const MAX_TIME = 100;
/** Lognormal, a year: 2,000%. */
export const MAX_VOLATILITY = 20;
/** The largest price, strike or payment. */
export const MAX_AMOUNT = 1e15;

/** A price, which is above zero. */
export const priceField = withUnit("amount", real({ min: 1e-15, max: MAX_AMOUNT }));
/** A strike or a payment, which may be zero or negative. */
export const amountField = withUnit("amount", real({ min: -MAX_AMOUNT, max: MAX_AMOUNT }));
/** A rate a year, where 0.05 is 5%. */
export const rateField = withUnit("rate", real({ min: -1, max: 1 }));
/** A lognormal volatility a year, where 0.2 is 20%. */
export const volatilityField = withUnit("volatility", real({ min: 0, max: MAX_VOLATILITY }));
/** Years from today. */
export const timeField = withUnit("years", real({ min: 0, max: MAX_TIME }));
/** A time that may be past. */
export const signedTimeField = withUnit("years", real({ min: -MAX_TIME, max: MAX_TIME }));
/** A speed of mean reversion, a year. */
export const reversionField = real({ min: 0, max: 100 });

/** A list whose every entry is above the one before. */
export function risingField(item: Field<number>, maxLength: number): Field<readonly number[]> {
  const list = listOf(item, maxLength);
  function locate(x: unknown): BadEntry | undefined {
    if (!list.accepts(x)) return list.info.locate?.(x);
    const all = x as number[];
    const at = all.findIndex((value, i) => value <= all[i - 1]);
    return at < 0
      ? undefined
      : { path: `[${at}]`, value: all[at], expected: `above the one before it, ${all[at - 1]}` };
  }
  return field(
    { ...list.info, expected: `${list.info.expected}, in rising order`, locate },
    (x) => list.accepts(x) && locate(x) === undefined,
  );
}
