// A caplet pays notional · accrual · (rate − strike)⁺ at the end of its period. A put is a floorlet.
import * as v from "valibot";
import { timeField } from "../../market/fields.js";
import { fixedLeg, optionOnFlows, paymentFields, rightOnLeg, swapFields } from "../cash-flows.js";
import type { ProductType } from "../product.js";

const schema = v.strictObject({
  ...swapFields,
  /** When the rate is fixed and its period starts, in years from today. */
  maturity: timeField,
  notional: paymentFields.notional,
});

export const caplet: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 0.04, maturity: 1, end: 2 },
  create: ({ right, strike, maturity, end, notional }, model) =>
    optionOnFlows(model, rightOnLeg(right), notional, maturity, fixedLeg(maturity, [end], strike, { notional })),
};
