import type { Model } from "../paths/model.js";
import { lookUpType, parseOptions, type SpecOf } from "../validation/parse.js";
import type { Product, ProductType } from "./product.js";
import { american, bermudan } from "./products/bermudan.js";
import { basket } from "./products/basket.js";
import { expression } from "./products/expression.js";
import { lookback } from "./products/lookback.js";
import { asian } from "./products/asian.js";
import { barrier } from "./products/barrier.js";
import { digital } from "./products/digital.js";
import { european } from "./products/european.js";
import { bond } from "./products/bond.js";
import { bondOption } from "./products/bond-option.js";
import { caplet } from "./products/caplet.js";
import { swaption } from "./products/swaption.js";
import { bermudanSwaption } from "./products/bermudan-swaption.js";

export const PRODUCTS = {
  european,
  digital,
  asian,
  barrier,
  lookback,
  basket,
  bermudan,
  american,
  expression,
  bond,
  "bond-option": bondOption,
  caplet,
  swaption,
  "bermudan-swaption": bermudanSwaption,
};

/** A contract, by its `type` and its terms. */
export type ProductSpec = SpecOf<typeof PRODUCTS>;

/** Checks a spec, and gives it back with its defaults. */
export function parseProduct(input: unknown, model: Model): { spec: ProductSpec; product: Product } {
  const { type, entry, fields } = lookUpType<ProductType>(PRODUCTS, input, "product");
  const parsed = parseOptions(entry.schema, fields, "product");
  return { spec: { type, ...parsed } as ProductSpec, product: entry.create(parsed, model) };
}
