import * as v from "valibot";
import { spotControls } from "../controls.js";
import type { ProductType } from "../product.js";
import { optionFields, requireOneAsset, vanillaValue } from "../terms.js";

const schema = v.strictObject(optionFields);

export const european: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1 },
  create({ right, strike, maturity }, model) {
    requireOneAsset(model, "european");
    return {
      dates: [maturity],
      payoff: ({ length: last }) => ({
        value: (paths) => vanillaValue(paths, paths.spot(last), last, right, strike),
        controls: (paths) => spotControls(paths, model, maturity),
      }),
    };
  },
};
