// The control variates that several products share. Each is a new row, less its known mean.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows } from "../../kernel/rows.js";
import type { Model } from "../models/model.js";
import type { Paths } from "../models/paths.js";
import { blackPrice, spotLaw } from "./black.js";
import { type Right, vanillaValue } from "./terms.js";

export function centred({ kernel, count }: Paths, values: Address, mean: number): Address {
  kernel.wasm.affineBlock(values, values, count, 1, -mean);
  return values;
}

/** Each asset at the last row, discounted. None if the model does not know their means. */
export function spotControls(paths: Paths, model: Model, maturity: number): Address[] {
  const { kernel, count, data } = paths;
  return model.spots.flatMap((_, asset) => {
    const mean = model.prepaidForward?.(asset, maturity);
    if (mean === undefined) return [];
    const values = allocateRows(kernel);
    kernel.wasm.affineBlock(paths.spot(data.steps, asset), values, count, 1, 0);
    return centred(paths, paths.discount(values, data.steps), mean);
  });
}

/** The European option where it has a closed form, and otherwise the asset. */
export function vanillaControls(
  paths: Paths,
  model: Model,
  terms: { right: Right; strike: number; maturity: number },
): Address[] {
  const mean = model.spots.length === 1 ? blackPrice(model, terms, spotLaw(model, terms.maturity)) : undefined;
  if (mean === undefined) return spotControls(paths, model, terms.maturity);
  const { steps } = paths.data;
  return [centred(paths, vanillaValue(paths, paths.spot(steps), steps, terms.right, terms.strike), mean)];
}
