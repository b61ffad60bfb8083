import * as v from "valibot";
import { timeField } from "../../market/fields.js";
import { bondFlows, couponField, optionOnFlows, paymentFields } from "../cash-flows.js";
import type { ProductType } from "../product.js";
import { optionFields } from "../terms.js";

const schema = v.strictObject({
  ...optionFields,
  /** The price of the whole `notional`, with its accrued interest. */
  strike: optionFields.strike,
  /** When the bond is repaid, in years from today. */
  end: timeField,
  /** The bond's interest a year, as a share of its face value. Default: 0. */
  coupon: couponField,
  ...paymentFields,
});

export const bondOption: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 0.85, maturity: 1, end: 5 },
  leg: { start: "maturity", end: "end" },
  create: ({ right, strike, maturity, end, ...terms }, model) =>
    optionOnFlows(model, right, strike, maturity, bondFlows(maturity, end, terms)),
};
