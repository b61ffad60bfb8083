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
  flowsAt,
  paymentFields,
  paymentsAfter,
  paymentTimes,
  requireBonds,
  requireEndAfter,
  rightOnLeg,
  swapFields,
  valueOfFlows,
} from "../cash-flows.js";
import type { ProductType } from "../product.js";
import { vanillaValue } from "../terms.js";
import { vanillaAdjoint } from "../vanilla.js";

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
  lastDate: ({ end }) => end,
  age(spec) {
    const payments = paymentTimes(spec.firstExercise, spec.end, spec);
    const firstExercise = payments.slice(0, -1).find((time) => time >= 0);
    return firstExercise === undefined ? undefined : paymentsAfter({ ...spec, payments, firstExercise }, firstExercise);
  },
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
          dates: Array.from(rows, (row) => ({ row, side: "holder" })),
          offers: (paths) => (index) => {
            const [row, swap] = [rows[index], legValue(paths, index)];
            // One rate fixes the whole curve. With more, its slope matters too.
            const slope = model.spots.length > 1 ? [bondPrice(paths, row, payments[index] - dates[index])] : [];
            return { payment: vanillaValue(paths, swap, row, rightOnLeg(right), notional), state: [swap, ...slope] };
          },
          paymentAdjoint(adjoints, index, shares) {
            const swap = flowsAt(rows[index], dates[index], leg.slice(index));
            vanillaAdjoint(adjoints, swap, { row: rows[index], right: rightOnLeg(right), strike: notional }, shares);
          },
        };
      },
    };
  },
};
