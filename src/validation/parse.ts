import * as v from "valibot";
import { invalid, LONGEST_LIST_SHOWN, show, WasmonteError } from "../errors.js";
import { type Field, isRecord, oneOf } from "./fields.js";
import { withPlainLists } from "./plain-lists.js";
import { alternatives, suggestion } from "./suggest.js";

/** A `v.strictObject` whose entries are fields, or `v.optional` ones. */
export type OptionsSchema = v.StrictObjectSchema<v.ObjectEntries, undefined>;

/** The field of an entry, whether or not it is optional. */
export function fieldOf(entry: v.ObjectEntries[string]): Field<unknown> {
  return ("wrapped" in entry ? entry.wrapped : entry) as Field<unknown>;
}

/** Whether a message can show all of a value, as it can a short list of numbers. */
function isShownWhole(value: unknown): boolean {
  return Array.isArray(value) && value.length <= LONGEST_LIST_SHOWN && value.every((x) => typeof x !== "object");
}

function refusal(path: string, value: unknown, { info }: Field<unknown>): WasmonteError {
  const entry = isShownWhole(value) ? undefined : info.locate?.(withPlainLists(value));
  const [place, got, expected] = entry
    ? [path + entry.path, entry.value, entry.expected]
    : [path, value, info.expected];
  const message =
    got === undefined
      ? `${place} is missing: it must be ${expected}.`
      : invalid(place, got, expected).message + suggestion(got, info.choices ?? []);
  const pastLimit = typeof value === "number" && value > (info.limit ?? Infinity);
  return new WasmonteError(pastLimit ? "limit-exceeded" : "invalid-argument", message, { field: path });
}

/** The first name that is no field. Inherited ones count, as they do for valibot. */
function unknownName(options: object, entries: v.ObjectEntries): string | undefined {
  for (const name in options) if (!Object.hasOwn(entries, name)) return name;
  return undefined;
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
  const pathOf = (name: string): string => (owner ? `${owner}.${name}` : name);

  // A misspelt field comes first, since it explains the one that seems to be missing.
  const unknown = unknownName(options, schema.entries);
  if (unknown !== undefined) {
    const known = Object.keys(schema.entries);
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
