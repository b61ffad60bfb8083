// Control variates of the user's own: other products on the same model, with their exact prices.
import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { nested } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { amountField } from "../market/fields.js";
import type { Model } from "../models/model.js";
import type { Product } from "../products/product.js";
import { parseProduct, type ProductSpec } from "../products/products.js";

const schema = v.strictObject({
  /** Another product on the same model, with the same last date and no early exercise. */
  product: nested<ProductSpec>("a product"),
  /** Its exact price. */
  mean: amountField,
});

export type ProductControl = v.InferOutput<typeof schema>;

export function parseControls(
  controls: readonly ProductControl[],
  model: Model,
  main: Product,
): { spec: ProductControl; product: Product }[] {
  return controls.map((control, i) => {
    const { mean, product: input } = parseOptions(schema, control, `controlVariate[${i}]`);
    const { spec, product } = parseProduct(input, model);
    if ("exercise" in product || Math.max(...product.dates) !== Math.max(...main.dates)) {
      const field = `controlVariate[${i}].product`;
      const message = `${field} must end on the same date as the product, and have no early exercise.`;
      throw new WasmonteError("invalid-argument", message, { field });
    }
    return { spec: { product: spec, mean }, product };
  });
}
