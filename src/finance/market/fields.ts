// Fields that models and products share. Their ranges keep every path's arithmetic far from overflow.
import { type Field, field, listOf, real, withUnit } from "../../validation/fields.js";

export const MAX_STEPS = 20_000;
export const MAX_TIME = 100;
export const MAX_VOLATILITY = 20;
export const MAX_AMOUNT = 1e15;

export const priceField = withUnit("amount", real({ min: 1e-15, max: MAX_AMOUNT }));
/** A strike or a payment, which may be zero or negative. */
export const amountField = withUnit("amount", real({ min: -MAX_AMOUNT, max: MAX_AMOUNT }));
export const rateField = withUnit("rate", real({ min: -1, max: 1 }));
export const volatilityField = withUnit("volatility", real({ min: 0, max: MAX_VOLATILITY }));
export const timeField = withUnit("years", real({ min: 0, max: MAX_TIME }));
/** A speed of mean reversion, a year. */
export const reversionField = real({ min: 0, max: 100 });

/** A list whose every entry is above the one before. */
export function risingField(item: Field<number>, maxLength: number): Field<readonly number[]> {
  const list = listOf(item, maxLength);
  return field(
    { ...list.info, expected: `${list.info.expected}, in rising order` },
    (x) => list.accepts(x) && (x as number[]).every((value, i, all) => i === 0 || value > all[i - 1]),
  );
}
