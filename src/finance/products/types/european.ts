import * as v from "valibot";
import { blackPrice, spotLaw } from "../black.js";
import { spotControls } from "../controls.js";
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
      closedForm: () => blackPrice(model, { right, strike, maturity }, spotLaw(model, maturity)),
      payoff: ({ length: last }) => ({
        ...vanillaOn(spotAt(last), last, right, strike),
        controls: (paths) => spotControls(paths, model, maturity),
      }),
    };
  },
};
