import * as v from "valibot";
import { blackPrice, spotLaw } from "../black.js";
import { spotControls } from "../controls.js";
import { fourierPrice } from "../fourier.js";
import type { ProductType } from "../product.js";
import { optionFields, requireOneAsset } from "../terms.js";
import { spotAt, vanillaOn } from "../vanilla.js";

const schema = v.strictObject(optionFields);

export const european: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1 },
  create({ right, strike, maturity }, model) {
    requireOneAsset(model, "european");
    return {
      dates: [maturity],
      terminal: true,
      closedForm: () =>
        blackPrice(model, { right, strike, maturity }, spotLaw(model, maturity)) ??
        fourierPrice(model, { right, strike, maturity }),
      forwardOption() {
        const [prepaid, annuity] = [model.prepaidForward?.(0, maturity), model.discount(maturity)];
        return prepaid === undefined ? undefined : { right, strike, maturity, forward: prepaid / annuity, annuity };
      },
      payoff: ({ length: last }) => ({
        ...vanillaOn(spotAt(last), last, right, strike),
        controls: (paths) => spotControls(paths, model, maturity),
      }),
    };
  },
};
