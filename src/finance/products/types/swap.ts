// A fixed leg against a floating one with the same dates, on one curve. The floating leg is worth the notional on each
// day that its rate is set.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import { rateField, timeField } from "../../market/fields.js";
import { periodRate } from "../../market/history.js";
import {
  fixedLeg,
  flowsProduct,
  paymentFields,
  paymentsAfter,
  paymentTimes,
  requireBonds,
  requireEndAfter,
  swapFields,
} from "../cash-flows.js";
import type { ProductType } from "../product.js";
import { signOf } from "../terms.js";

const schema = v.strictObject({
  ...swapFields,
  /** When interest starts, in years from today. Default: 0. */
  start: v.optional(timeField, 0),
  ...paymentFields,
  /** For a swap that has begun: the floating rate that was set for the first payment, whose `accruals` then say how long its period is. */
  currentRate: v.optional(rateField),
});

export const swap: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 0.04, end: 5 },
  leg: { start: "start", end: "end", accruesFromStart: true },
  startsToday: true,
  lastDate: ({ end }) => end,

  age(spec, history) {
    const payments = paymentTimes(spec.start, spec.end, spec);
    const accruals = spec.accruals ?? payments.map((time, i) => time - (payments[i - 1] ?? spec.start));
    const left = paymentsAfter({ ...spec, payments, accruals }, 0);
    const lastSet = payments[payments.length - left.payments.length - 1] ?? spec.start;
    // A rate that is set today follows from the curve.
    if (lastSet === 0) return { ...left, start: 0, currentRate: undefined };
    // The trade's own rate is for the period that was running on the valuation date.
    const { valuationTime } = history;
    const isRunning = lastSet < valuationTime || (lastSet === valuationTime && lastSet === spec.start);
    const own = isRunning ? spec.currentRate : undefined;
    return { ...left, start: 0, currentRate: own ?? periodRate(history, lastSet, left.payments[0], left.accruals[0]) };
  },

  create({ right, strike, start, end, currentRate, ...terms }, model) {
    requireBonds(model, end, "end");
    if (currentRate === undefined) requireEndAfter(end, start, "start");
    else if (start > 0 || !terms.accruals) {
      throw invalid(
        "product.currentRate",
        currentRate,
        "given only with a start of 0, and with the accruals of the payments",
      );
    }
    const times = paymentTimes(start, end, terms);
    const { notional, accruals } = terms;
    const floating =
      currentRate === undefined
        ? { time: start, amount: notional }
        : { time: times[0], amount: notional * (1 + currentRate * accruals![0]) };
    const fixed = fixedLeg(start, times, strike, terms).map(({ time, amount }) => ({ time, amount: -amount }));
    const flows = [floating, ...fixed].map(({ time, amount }) => ({ time, amount: signOf(right) * amount }));
    return {
      ...flowsProduct(model, flows),
      deposit: floating.time === 0 && currentRate === undefined ? flows[0].amount : 0,
    };
  },
};
