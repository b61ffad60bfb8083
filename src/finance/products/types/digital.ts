import * as v from "valibot";
import { allocateRows, rowAt } from "../../../kernel/rows.js";
import { amountField } from "../../market/fields.js";
import { chanceInTheMoney, spotLaw } from "../black.js";
import { spotControls } from "../controls.js";
import type { ProductType } from "../product.js";
import { smoothingWidth } from "../smoothing.js";
import { finalValue, optionFields, requireOneAsset, signOf } from "../terms.js";

const schema = v.strictObject({
  ...optionFields,
  /** The cash paid at maturity if the asset ends strictly beyond the strike. Default: 1. */
  payout: v.optional(amountField, 1),
});

export const digital: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 105, maturity: 1, payout: 10 },
  create({ right, strike, maturity, payout }, model) {
    requireOneAsset(model, "digital");
    return {
      dates: [maturity],
      terminal: true,
      jumps: true,
      closedForm() {
        const law = spotLaw(model, maturity);
        return law && payout * model.discount(maturity) * chanceInTheMoney(right, strike, law);
      },
      payoff: ({ length: last }) => ({
        value: (paths) => finalValue(paths, { right, strike, payout }),
        adjoint(pilot) {
          const sample = pilot();
          const width = smoothingWidth(sample, rowAt(sample.data.states[0], last), sample.stateOf(strike));
          return {
            smoothed: true,
            sweep(adjoints, _, values) {
              const { paths } = adjoints;
              adjoints.addToDeflator(last, values);
              if (width === 0) return;
              const [states, slopes] = [rowAt(paths.data.states[0], last), allocateRows(paths.kernel)];
              paths.kernel.wasm.stepSlopes(
                states,
                slopes,
                paths.count,
                paths.stateOf(strike),
                width,
                signOf(right) * payout,
              );
              adjoints.addToState(last, 0, paths.discount(slopes, last));
            },
          };
        },
        controls: (paths) => spotControls(paths, model, maturity),
      }),
    };
  },
};
