import * as v from "valibot";
import { LANES } from "../../../kernel/rows.js";
import { rowsOf } from "../../models/grid.js";
import { bondFlows, couponField, paymentFields, paymentsAfter, presentValue, requireBonds } from "../cash-flows.js";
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
    const flows = bondFlows(0, maturity, terms);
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
              flows.forEach(({ amount }, i) =>
                adjoints.addToDeflator(rows[i], adjoints.paths.deflator(rows[i]), amount),
              ),
          }),
        };
      },
    };
  },
};
