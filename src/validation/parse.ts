import * as v from "valibot";
import { invalid, show, WasmonteError } from "../errors.js";
import { type Field, isRecord, oneOf } from "./fields.js";
import { withPlainLists } from "./plain-lists.js";
import { alternatives, suggestion } from "./suggest.js";

/** A `v.strictObject` whose entries are fields, or `v.optional` ones. */
export type OptionsSchema = v.StrictObjectSchema<v.ObjectEntries, undefined>;

/** The field of an entry, whether or not it is optional. */
export function fieldOf(entry: v.ObjectEntries[string]): Field<unknown> {
  return ("wrapped" in entry ? entry.wrapped : entry) as Field<unknown>;
}

function refusal(path: string, value: unknown, field: Field<unknown>): WasmonteError {
  const { info } = field;
  if (value === undefined) {
    return new WasmonteError("invalid-argument", `${path} is missing: it must be ${info.expected}.`, { field: path });
  }
  const pastLimit = typeof value === "number" && value > (info.limit ?? Infinity);
  const error = invalid(path, value, info.expected, pastLimit ? "limit-exceeded" : "invalid-argument");
  error.message += suggestion(value, info.choices ?? []);
  return error;
}

/** Checks one argument. */
export function parseValue<T>(field: Field<T>, value: unknown, name: string): T {
  if (!field.accepts(value)) throw refusal(name, value, field);
  return value as T;
}

/** Checks an options object and fills in its defaults. Messages call its fields `owner.field`, if it has an owner. */
export function parseOptions<Schema extends OptionsSchema>(
  schema: Schema,
  options: unknown,
  owner = "",
): v.InferOutput<Schema> {
  if (!isRecord(options)) throw invalid(owner || "The argument", options, "an object of named options");
  const result = v.safeParse(schema, options);
  const known = Object.keys(schema.entries);
  const pathOf = (name: string): string => (owner ? `${owner}.${name}` : name);

  // A misspelt field comes first, since it explains the one that seems to be missing.
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(schema.entries, name));
  if (unknown !== undefined) {
    const remedy = suggestion(unknown, known) || ` Use ${alternatives(known) || "no fields"}.`;
    const message = `${show(unknown)} is not a field${owner ? ` of ${owner}` : ""}.${remedy}`;
    throw new WasmonteError("unknown-field", message, { field: pathOf(unknown) });
  }
  if (result.success) return result.output;
  const name = String(result.issues[0].path?.[0].key);
  const field = fieldOf(schema.entries[name]);
  // Typed arrays are looked for only now, so that the rows of a large book do not pay for the search.
  const plain = withPlainLists(options[name]);
  if (field.accepts(plain) && !field.accepts(options[name]))
    return parseOptions(schema, { ...options, [name]: plain }, owner);
  throw refusal(pathOf(name), options[name], field);
}

/** The entry of `table` that a spec's `type` names, and the spec's other fields. */
export function lookUpType<Entry>(
  table: Readonly<Record<string, Entry>>,
  spec: unknown,
  owner: string,
): { type: string; entry: Entry; fields: Record<string, unknown> } {
  if (!isRecord(spec)) throw invalid(owner, spec, "an object with a type");
  const { type, ...fields } = spec;
  if (typeof type === "string" && Object.hasOwn(table, type)) return { type, entry: table[type], fields };
  throw refusal(`${owner}.type`, type, oneOf(Object.keys(table)));
}

/** The specs that a table of types accepts: each entry's options, with its name as `type`. */
export type SpecOf<Table extends Record<string, { schema: OptionsSchema }>> = {
  [Type in keyof Table]: { type: Type } & v.InferInput<Table[Type]["schema"]>;
}[keyof Table];
