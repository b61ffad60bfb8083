import { lookUpType, parseOptions, type SpecOf } from "../../validation/parse.js";
import type { Model } from "../models/model.js";
import { withPaymentLag } from "./payment-lag.js";
import type { Product, ProductType } from "./product.js";
import { asian } from "./types/asian.js";
import { barrier } from "./types/barrier.js";
import { basket } from "./types/basket.js";
import { american, bermudan } from "./types/bermudan.js";
import { bermudanSwaption } from "./types/bermudan-swaption.js";
import { bond } from "./types/bond.js";
import { bondOption } from "./types/bond-option.js";
import { caplet } from "./types/caplet.js";
import { digital } from "./types/digital.js";
import { doubleBarrier } from "./types/double-barrier.js";
import { european } from "./types/european.js";
import { expression } from "./types/expression.js";
import { lookback } from "./types/lookback.js";
import { script } from "./types/script.js";
import { swap } from "./types/swap.js";
import { swaption } from "./types/swaption.js";

export const PRODUCTS = {
  european: withPaymentLag(european),
  digital: withPaymentLag(digital),
  asian: withPaymentLag(asian),
  barrier: withPaymentLag(barrier),
  "double-barrier": withPaymentLag(doubleBarrier),
  lookback: withPaymentLag(lookback),
  basket: withPaymentLag(basket),
  bermudan,
  american,
  expression: withPaymentLag(expression),
  script,
  bond,
  "bond-option": bondOption,
  caplet,
  swap,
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
