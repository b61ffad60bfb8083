import * as v from "valibot";
import { basketFields, basketOf } from "../baskets.js";
import { spotControls } from "../controls.js";
import type { ProductType } from "../product.js";
import { optionFields } from "../terms.js";
import { vanillaOn } from "../vanilla.js";

const schema = v.strictObject({ ...optionFields, ...basketFields });

export const basket: ProductType<typeof schema> = {
  schema,
  example: { right: "call", strike: 100, maturity: 1, of: "max" },
  create({ right, strike, maturity, ...composition }, model) {
    const { at } = basketOf(model, composition);
    return {
      dates: [maturity],
      terminal: true,
      payoff: ({ length: last }) => ({
        ...vanillaOn(at(last), last, right, strike),
        controls: (paths) => spotControls(paths, model, maturity),
      }),
    };
  },
};
