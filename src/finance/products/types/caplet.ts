// A caplet pays notional · accrual · (rate − strike)⁺ at the end of its period. A put is a floorlet.
import * as v from "valibot";
import { priceField, timeField } from "../../market/fields.js";
import { periodRate } from "../../market/history.js";
import { optionOnSwap, paymentFields, swapFields } from "../cash-flows.js";
import type { ProductType } from "../product.js";
import { signOf } from "../terms.js";

const schema = v.strictObject({
  ...swapFields,
  /** When the rate is fixed and its period starts, in years from today. */
  maturity: timeField,
  notional: paymentFields.notional,
});

export const caplet: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 0.04, maturity: 1, end: 2 },
  lastDate: ({ end }) => end,
  // Once the rate is fixed, what is left is one known payment.
  age({ right, strike, maturity, end, notional }, history) {
    const rate = periodRate(history, maturity, end, end - maturity);
    const amount = notional * (end - maturity) * Math.max(signOf(right) * (rate - strike), 0);
    return priceField.accepts(amount) ? { type: "bond", maturity: end, notional: amount } : undefined;
  },
  create: ({ right, strike, maturity, end, notional }, model) =>
    optionOnSwap(model, { right, strike, maturity }, [end], { notional }),
};
