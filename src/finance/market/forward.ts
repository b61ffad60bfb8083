// What fixes an asset's forward price: its spot, the interest rate, a dividend yield and cash dividends.
import { exp } from "../../numerics/elementary.js";
import { type Field, listOf, real, shaped, withUnit } from "../../validation/fields.js";
import { average, type RateCurve } from "./curve.js";
import { MAX_AMOUNT, signedTimeField } from "./fields.js";

const MAX_DIVIDENDS = 1000;

/** The spot falls by `amount` at `time`, the ex-dividend date, but not below zero. One at time 0 or before is past. */
export interface CashDividend {
  time: number;
  amount: number;
}

/** An asset under known interest rates. `dividend` is a yield, paid beside the cash `dividends`. */
export interface ForwardTerms {
  spot: number;
  rate: RateCurve;
  dividend: RateCurve;
  dividends?: readonly CashDividend[];
}

/** Up to 1,000 cash dividends, in any order. */
export const dividendsField: Field<readonly CashDividend[]> = listOf(
  shaped<CashDividend>("a { time, amount }", {
    time: signedTimeField,
    amount: withUnit("amount", real({ min: 0, max: MAX_AMOUNT })),
  }),
  MAX_DIVIDENDS,
  0,
);

/** The logarithm of the forward's growth over a span, cash dividends aside. */
export function carry({ rate, dividend }: Pick<ForwardTerms, "rate" | "dividend">, from: number, to: number): number {
  return (average(rate, from, to) - average(dividend, from, to)) * (to - from);
}

/** The dividends after today and up to `horizon`, in order of time. Those of one day are added up. */
export function dividendsUntil(dividends: readonly CashDividend[] = [], horizon = Infinity): CashDividend[] {
  const amounts = new Map<number, number>();
  for (const { time, amount } of dividends) {
    if (time > 0 && time <= horizon) amounts.set(time, (amounts.get(time) ?? 0) + amount);
  }
  return Array.from(amounts, ([time, amount]) => ({ time, amount })).sort((a, b) => a.time - b.time);
}

/** The spot grown at the rate less the yield: the forward, if there were no cash dividends. */
export function grownSpot(terms: ForwardTerms, time: number): number {
  return terms.spot * exp(carry(terms, 0, time));
}

/** The dividends as they are seen `by` years from now. */
export function agedDividends(dividends: readonly CashDividend[], by: number): CashDividend[] {
  return dividends.map(({ time, amount }) => ({ time: time - by, amount }));
}
