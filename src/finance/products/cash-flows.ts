// Fixed payments under a model of interest rates. A bond is a list of them, and so is a swap: its floating leg is worth
// par on the day that it starts.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, LANES } from "../../kernel/rows.js";
import { sum } from "../../numerics/basic.js";
import { bisect } from "../../numerics/bisect.js";
import { exp, square } from "../../numerics/elementary.js";
import { normalCdf } from "../../numerics/normal.js";
import { listOf, real } from "../../validation/fields.js";
import { MAX_TIME, priceField, rateField, risingField, timeField } from "../market/fields.js";
import { rowsOf } from "../models/grid.js";
import type { Model } from "../models/model.js";
import type { Paths } from "../models/paths.js";
import { centred } from "./controls.js";
import type { ForwardOption, Product } from "./product.js";
import { optionFields, type Right, signOf } from "./terms.js";
import { type Underlying, vanillaOn } from "./vanilla.js";

/** A first period shorter than this is rounding. */
const SAME_DATE = 1e-9;
/** Standard deviations, beyond which no chance shows in a price. */
const FARTHEST_NORMAL = 20;
const MAX_PAYMENTS = 2000;

export const paymentFields = {
  /** The years between payments, which are counted back from the last. Default: 1. */
  period: v.optional(real({ min: 0.05, max: 100 }), 1),
  /** The face value. Default: 1. */
  notional: v.optional(priceField, 1),
  /** The times of the payments still to come, in place of those that `period` gives. The last is the end. */
  payments: v.optional(risingField(timeField, MAX_PAYMENTS)),
  /** The years of interest in each payment. Default: `period` for a bond, and the time since the one before for a swap. */
  accruals: v.optional(listOf(real({ min: 0, max: MAX_TIME }), MAX_PAYMENTS)),
};

/** The checked `paymentFields`. */
export type PaymentTerms = v.InferOutput<v.StrictObjectSchema<typeof paymentFields, undefined>>;

export const couponField = v.optional(rateField, 0);

export const swapFields = {
  /** A call is the right to pay the strike, and a put the right to receive it. */
  right: optionFields.right,
  /** The fixed rate, as simple interest a year. */
  strike: rateField,
  /** When the last payment is made, in years from today. */
  end: timeField,
};

export interface CashFlow {
  time: number;
  amount: number;
}

/** Refuses a model that has no bond of maturity `end`, which messages call `field`. */
export function requireBonds({ lastBond }: Model, end: number, field: string): void {
  if (lastBond === undefined) {
    const message = `This product depends on interest rates, which this model does not move. Use a model such as "hull-white" or "libor-market".`;
    throw new WasmonteError("invalid-argument", message, { field: "product.type" });
  }
  if (end > lastBond)
    throw invalid(`product.${field}`, end, `at most ${+lastBond.toFixed(8)}, the longest bond that this model prices`);
}

/** The times of the payments after `start`: those listed, or else every whole number of periods before `end`. */
export function paymentTimes(start: number, end: number, terms: PaymentTerms): readonly number[] {
  const { period, payments, accruals } = terms;
  if (payments && end > start && (payments[0] <= start || payments.at(-1) !== end)) {
    throw invalid("product.payments", payments, `times after ${start}, of which the last is ${end}`);
  }
  const count = payments?.length ?? Math.max(Math.ceil((end - start - SAME_DATE) / period), 1);
  if (accruals && accruals.length !== count) {
    throw invalid("product.accruals", accruals, `a list of ${count}, one for each payment`);
  }
  return payments ?? Array.from({ length: count }, (_, i) => end - (count - 1 - i) * period);
}

/** The terms with only the payments after `start`. */
export function paymentsAfter<Terms extends PaymentTerms>(terms: Terms, start: number): Terms {
  const { payments, accruals } = terms;
  const made = payments?.filter((time) => time <= start && time < payments.at(-1)!).length ?? 0;
  return { ...terms, payments: payments?.slice(made), accruals: accruals?.slice(made) };
}

/** Each coupon is a whole one, so the price is a dirty one. */
export function bondFlows(start: number, end: number, terms: PaymentTerms & { coupon: number }): CashFlow[] {
  const { coupon, period, notional, accruals } = terms;
  return (coupon === 0 ? [end] : paymentTimes(start, end, terms)).map((time, i) => ({
    time,
    amount: notional * (coupon * (accruals?.[i] ?? period) + (time === end ? 1 : 0)),
  }));
}

/** The fixed leg of a swap from `start`, with the notional added to the last payment. */
export function fixedLeg(
  start: number,
  times: readonly number[],
  rate: number,
  { notional, accruals }: Pick<PaymentTerms, "notional" | "accruals">,
): CashFlow[] {
  return times.map((time, i) => ({
    time,
    amount: notional * (rate * (accruals?.[i] ?? time - (times[i - 1] ?? start)) + (i === times.length - 1 ? 1 : 0)),
  }));
}

function presentValue(model: Model, flows: readonly CashFlow[]): number {
  return flows.reduce((sum, { time, amount }) => sum + amount * model.discount(time), 0);
}

/** Fixed payments, each discounted along the path. */
export function flowsProduct(model: Model, flows: readonly CashFlow[]): Product {
  const dates = flows.map(({ time }) => time);
  return {
    dates,
    closedForm: () => presentValue(model, flows),
    payoff(times) {
      const rows = rowsOf(dates, times);
      return {
        value(paths) {
          const { kernel, count } = paths;
          const out = kernel.filled(LANES, 0);
          for (const [i, { amount }] of flows.entries()) {
            kernel.wasm.addScaledBlock(paths.deflator(rows[i]), out, count, amount);
          }
          return out;
        },
        adjoint: () => ({
          smoothed: false,
          sweep: (adjoints) =>
            flows.forEach(({ amount }, i) => adjoints.addToDeflator(rows[i], adjoints.paths.deflator(rows[i]), amount)),
        }),
      };
    },
  };
}

/** A row of the price at `row` of 1 paid `tenor` years later. It is shared, and must not be changed. */
export function bondPrice(paths: Paths, row: number, tenor: number): Address {
  return paths.shared(`bond ${row} ${tenor}`, () => paths.data.bond!(row, tenor));
}

/** A new row of what later `flows` are worth at `row`, whose time is `now`. */
export function valueOfFlows(paths: Paths, row: number, now: number, flows: readonly CashFlow[]): Address {
  const out = paths.kernel.filled(LANES, 0);
  for (const { time, amount } of flows) {
    paths.kernel.wasm.addScaledBlock(bondPrice(paths, row, time - now), out, paths.count, amount);
  }
  return out;
}

/** `valueOfFlows`, with its derivatives. */
export function flowsAt(row: number, now: number, flows: readonly CashFlow[]): Underlying {
  return {
    value: (paths) => valueOfFlows(paths, row, now, flows),
    adjoint(adjoints, slopes, scale = 1) {
      const { paths } = adjoints;
      const byLog = allocateRows(paths.kernel);
      for (const { time, amount } of flows) {
        paths.kernel.wasm.multiplyBlock(slopes, bondPrice(paths, row, time - now), byLog, paths.count);
        adjoints.addToBond(row, time - now, byLog, scale * amount);
      }
    },
  };
}

/** To pay a fixed rate is to sell the fixed leg at par. */
export function rightOnLeg(right: Right): Right {
  return right === "call" ? "put" : "call";
}

export function requireEndAfter(end: number, start: number, startField: string): void {
  if (end <= start) throw invalid("product.end", end, `later than product.${startField}, ${start}`);
}

/**
 * Jamshidian (1989): under one Gaussian factor every bond falls as one normal z rises, so the flows are worth more than
 * `price` exactly when z is below one level. Negative coupons keep that true, as long as the signs change only once.
 */
function jamshidianPrice(
  model: Model,
  right: Right,
  price: number,
  maturity: number,
  flows: readonly CashFlow[],
): number | undefined {
  const { bondVariance } = model;
  if (!bondVariance || (price < 0 && flows.some(({ amount }) => amount < 0))) return undefined;
  const terms = [{ time: maturity, amount: -price }, ...flows].map(({ time, amount }) => ({
    value: amount * model.discount(time),
    deviation: Math.sqrt(bondVariance(maturity, time - maturity)),
  }));
  const worthAt = (z: number): number =>
    sum(terms.map(({ value, deviation }) => value * exp(-deviation * z - square(deviation) / 2)));
  const far = FARTHEST_NORMAL + terms[terms.length - 1].deviation;
  const [level] = bisect(-far, far, (z) => worthAt(z) <= 0);
  const sign = signOf(right);
  return Math.max(sign * sum(terms.map(({ value, deviation }) => value * normalCdf(sign * (level + deviation)))), 0);
}

/** A swaption on the payments at `times`, or with one of them a caplet. */
export function optionOnSwap(
  model: Model,
  { right, strike, maturity }: Pick<ForwardOption, "right" | "strike" | "maturity">,
  times: readonly number[],
  terms: Pick<PaymentTerms, "notional" | "accruals">,
): Product {
  return {
    ...optionOnFlows(model, rightOnLeg(right), terms.notional, maturity, fixedLeg(maturity, times, strike, terms)),
    forwardOption() {
      const [bare, atPar] = [0, 1].map((rate) => presentValue(model, fixedLeg(maturity, times, rate, terms)));
      const annuity = atPar - bare;
      return {
        right,
        strike,
        maturity,
        annuity,
        forward: (terms.notional * model.discount(maturity) - bare) / annuity,
      };
    },
  };
}

/** The right to buy or sell `flows` for `price` at `maturity`. */
export function optionOnFlows(
  model: Model,
  right: Right,
  price: number,
  maturity: number,
  flows: readonly CashFlow[],
): Product {
  const { time: end } = flows[flows.length - 1];
  requireBonds(model, end, "end");
  requireEndAfter(end, maturity, "maturity");
  const today = presentValue(model, flows);
  return {
    dates: [maturity],
    closedForm: () => jamshidianPrice(model, right, price, maturity, flows),
    payoff: ({ length: last }) => ({
      ...vanillaOn(flowsAt(last, maturity, flows), last, right, price),
      // A stepped model misses these means by its time-step bias, of which the result already warns.
      controls: (paths) => [
        centred(paths, paths.discount(valueOfFlows(paths, last, maturity, flows), last), today),
        centred(paths, paths.discount(paths.kernel.filled(LANES, 1), last), model.discount(maturity)),
      ],
    }),
  };
}
