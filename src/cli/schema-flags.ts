// Flags from the library's schemas. An option that is added to a schema becomes a flag by itself.
import type * as v from "valibot";
import type { Field } from "../validation/fields.js";
import { fieldOf } from "../validation/parse.js";
import type { Flag, Flags } from "./command.js";
import { readPairs } from "./notation.js";

/** What a flag needs beyond its field: its help text, or any of its properties. */
export type FlagWording = string | Partial<Flag>;

type FlagOf<Entry> = Entry extends { wrapped: Field<infer T> }
  ? { field: Field<T>; help: string }
  : Entry extends Field<infer T>
    ? { field: Field<T>; help: string }
    : Flag;

/** A field that takes only objects is typed as `a=1,b=2`, or as JSON. */
function notationOf({ info: { kinds } }: Field<unknown>): Partial<Flag> {
  return kinds.length === 1 && kinds[0] === "object" ? { read: readPairs, placeholder: "A=1,B=2" } : {};
}

/**
 * A flag for each field that text can express, which leaves out callbacks. Defaults are left to the library, so that
 * the options in a job file or a JSON book can come between.
 */
export function flagsOf<Entries extends v.ObjectEntries>(
  entries: Entries,
  wordings: Record<string, FlagWording>,
): { [Name in keyof Entries]: FlagOf<Entries[Name]> } {
  const flags: Flags = {};
  for (const [name, entry] of Object.entries(entries)) {
    const field = fieldOf(entry);
    if (field.info.kinds.length === 0) continue;
    const wording = wordings[name] ?? {};
    const own = typeof wording === "string" ? { help: wording } : wording;
    flags[name] = {
      field,
      help: `Takes ${field.info.expected}.`,
      libraryDefault: "default" in entry ? entry.default : undefined,
      ...notationOf(own.field ?? field),
      ...own,
    };
  }
  return flags as { [Name in keyof Entries]: FlagOf<Entries[Name]> };
}

/** The values that were given for some of a command's flags, as options for the library, which checks them. */
export function given(values: Record<string, unknown>, flags: Flags): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(flags, name)));
}

/** The entries of a schema but for some, which a command takes in another way. */
export function without<Entries extends v.ObjectEntries, Name extends string>(
  entries: Entries,
  ...names: Name[]
): Omit<Entries, Name> {
  return Object.fromEntries(Object.entries(entries).filter(([name]) => !names.includes(name as Name))) as Entries;
}
