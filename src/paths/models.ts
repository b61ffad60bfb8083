import { lookUpType, parseOptions, type SpecOf } from "../validation/parse.js";
import type { Model, ModelType } from "./model.js";
import { blackScholes } from "./models/black-scholes.js";

export const MODELS = {
  "black-scholes": blackScholes,
};

/** A model, by its `type` and its parameters. */
export type ModelSpec = SpecOf<typeof MODELS>;

/** Checks a spec. Gives it back with its defaults and its fields in one order, so that equal models have equal JSON. */
export function parseModel(input: unknown): { spec: ModelSpec; model: Model } {
  const { type, entry, fields } = lookUpType<ModelType>(MODELS, input, "model");
  const parsed = parseOptions(entry.schema, fields, "model");
  return { spec: { type, ...parsed } as ModelSpec, model: entry.create(parsed) };
}
