import * as v from "valibot";
import { bondFlows, couponField, flowsProduct, paymentFields, paymentsAfter, requireBonds } from "../cash-flows.js";
import type { ProductType } from "../product.js";
import { optionFields } from "../terms.js";

const schema = v.strictObject({
  maturity: optionFields.maturity,
  /** The interest a year, as a share of the face value. Default: 0. */
  coupon: couponField,
  ...paymentFields,
});

export const bond: ProductType<typeof schema> = {
  schema,
  example: { maturity: 5, coupon: 0.04 },
  leg: { end: "maturity" },
  age: (spec) => paymentsAfter(spec, 0),
  create({ maturity, ...terms }, model) {
    requireBonds(model, maturity, "maturity");
    return flowsProduct(model, bondFlows(0, maturity, terms));
  },
};
