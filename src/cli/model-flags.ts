// A model on the command line: --model, and a flag for each field of any model.
import { MODELS } from "../finance/models/models.js";
import { either, isRecord, nested, oneOf, text } from "../validation/fields.js";
import { fieldOf, lookUpType, type OptionsSchema } from "../validation/parse.js";
import { flagValue } from "./arguments.js";
import type { Flags } from "./command.js";

const TYPES: Record<string, { schema: OptionsSchema }> = MODELS;
const MOST_USERS_NAMED = 4;

function fieldFlags(): Flags {
  const users = new Map<string, string[]>();
  for (const [type, { schema }] of Object.entries(TYPES)) {
    for (const name of Object.keys(schema.entries)) users.set(name, [...(users.get(name) ?? []), type]);
  }
  const help = (types: string[]): string =>
    `For ${types.slice(0, MOST_USERS_NAMED).join(", ")}${types.length > MOST_USERS_NAMED ? " and others" : ""}.`;
  // What a field accepts depends on its model, so its text is read once that is known.
  return Object.fromEntries(
    [...users].map(([name, types]) => [name, { field: text(), placeholder: "X", help: help(types) }]),
  );
}

export const modelFlags: Flags = {
  model: {
    field: either(oneOf(Object.keys(MODELS)), nested("a model as JSON")),
    help: "The model's type, whose fields are the flags below, or the whole model as JSON.",
    default: "black-scholes",
  },
  ...fieldFlags(),
};

/** The spec that the values of `modelFlags` describe. */
export function modelOf({ model, ...fields }: Record<string, unknown>): Record<string, unknown> {
  const spec = isRecord(model) ? { ...model } : { type: model };
  const { entries } = lookUpType(TYPES, spec, "model").entry.schema;
  const read = Object.entries(fields).map(([name, typed]) => [
    name,
    name in entries ? flagValue(fieldOf(entries[name]), typed as string) : typed,
  ]);
  return { ...spec, ...Object.fromEntries(read) };
}
