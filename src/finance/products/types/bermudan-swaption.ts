// The right to enter, at the start of any of a swap's periods, what is left of it.
import * as v from "valibot";
import { invalid } from "../../../errors.js";
import type { Address } from "../../../kernel/kernel.js";
import { timeField } from "../../market/fields.js";
import { rowsOf } from "../../models/grid.js";
import type { Paths } from "../../models/paths.js";
import {
  bondPrice,
  fixedLeg,
  paymentFields,
  paymentTimes,
  requireBonds,
  requireEndAfter,
  rightOnLeg,
  swapFields,
  valueOfFlows,
} from "../cash-flows.js";
import type { ProductType } from "../product.js";
import { vanillaValue } from "../terms.js";

/** Each date values every later payment, so a block of paths holds half the square of this many rows. */
const MAX_PERIODS = 240;

const schema = v.strictObject({
  ...swapFields,
  /** The first date of exercise, when the swap starts. Every payment date but the last is another. */
  firstExercise: timeField,
  ...paymentFields,
});

export const bermudanSwaption: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 0.04, firstExercise: 1, end: 5 },
  leg: { start: "firstExercise", end: "end", accruesFromStart: true },
  create({ right, strike, firstExercise, end, ...terms }, model) {
    const { period, notional } = terms;
    requireBonds(model, end, "end");
    requireEndAfter(end, firstExercise, "firstExercise");
    const payments = paymentTimes(firstExercise, end, terms);
    if (payments.length > MAX_PERIODS) {
      throw invalid("product.period", period, `long enough to leave at most ${MAX_PERIODS} periods`, "limit-exceeded");
    }
    const leg = fixedLeg(firstExercise, payments, strike, terms);
    const dates = [firstExercise, ...payments.slice(0, -1)];
    const key = `leg ${strike} ${firstExercise} ${payments} ${terms.accruals} ${notional}`;
    return {
      dates,
      exercise(times) {
        const rows = rowsOf(dates, times);
        const legValue = (paths: Paths, index: number): Address =>
          paths.shared(`${key} ${index}`, () => valueOfFlows(paths, rows[index], dates[index], leg.slice(index)));
        return {
          rows,
          payment: (paths, index) =>
            vanillaValue(paths, legValue(paths, index), rows[index], rightOnLeg(right), notional),
          // The swap, the discount that turns it into today's money, and the slope of the curve.
          state: (paths, index) => [
            legValue(paths, index),
            paths.deflator(rows[index]),
            bondPrice(paths, rows[index], payments[index] - dates[index]),
          ],
        };
      },
    };
  },
};
