import * as v from "valibot";
import { timeField } from "../../market/fields.js";
import { optionOnSwap, paymentFields, paymentTimes, swapFields } from "../cash-flows.js";
import type { ProductType } from "../product.js";

const schema = v.strictObject({
  ...swapFields,
  /** When the option expires and the swap starts, in years from today. */
  maturity: timeField,
  ...paymentFields,
});

export const swaption: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 0.04, maturity: 1, end: 5 },
  leg: { start: "maturity", end: "end", accruesFromStart: true },
  create: ({ right, strike, maturity, end, ...terms }, model) =>
    optionOnSwap(model, { right, strike, maturity }, paymentTimes(maturity, end, terms), terms),
};
