// The vocabulary of options. A field is defined once, and that gives its type, its check, its error message, and what
// a book column or a form needs to know about it.
import * as v from "valibot";
import { alternatives } from "./suggest.js";

/** A form that a field's value can take. */
export type FieldKind = "number" | "integer" | "boolean" | "choice" | "text" | "list" | "matrix" | "object";

/** An array or a typed array of numbers. */
export type Numbers = ArrayLike<number> & Iterable<number>;

export interface FieldInfo {
  kinds: readonly FieldKind[];
  /** What is accepted, worded to follow "must be". */
  expected: string;
  choices?: readonly string[];
  /** A value above this is past a stated limit, rather than wrong. */
  limit?: number;
  /** What a number stands for, where a book may write it another way: a time as a date, a rate as a percentage. */
  unit?: "years" | "rate" | "volatility" | "variance" | "amount";
  /** Finds the entry at fault in a list or an object that was refused, so that the message can name it. */
  locate?(value: unknown): BadEntry | undefined;
}

/** The part of a value that made a field refuse it. */
export interface BadEntry {
  /** From the value down to the part, such as `.values[3]` or `.length`. */
  path: string;
  value: unknown;
  /** Worded to follow "must be". */
  expected: string;
}

/** Why `item` refuses the entry at `path`, down to the innermost part, or nothing if it accepts it. */
export function badEntry(item: Field<unknown>, value: unknown, path: string): BadEntry | undefined {
  if (item.accepts(value)) return undefined;
  const inner = item.info.locate?.(value);
  return inner ? { ...inner, path: path + inner.path } : { path, value, expected: item.info.expected };
}

/** What a user may give for a `T`: a typed array will do for a list of numbers, in a matrix or a curve too. */
export type Given<T> = T extends readonly (infer Item)[]
  ? Item[] extends T
    ? [Item] extends [number]
      ? T | Numbers
      : readonly Given<Item>[]
    : T
  : T extends { times: unknown; values: unknown }
    ? { [Name in keyof T]: Given<T[Name]> }
    : T;

export type Field<T> = v.GenericSchema<Given<T>, T> & { info: FieldInfo; accepts(value: unknown): boolean };

export function field<T>(info: FieldInfo, accepts: (value: unknown) => boolean): Field<T> {
  return Object.assign(v.custom<T>(accepts) as v.GenericSchema<Given<T>, T>, { info, accepts });
}

export function withUnit<T>(unit: FieldInfo["unit"], plain: Field<T>): Field<T> {
  return field({ ...plain.info, unit }, plain.accepts);
}

/** `min` and `max` are allowed themselves; `above` and `below` are not. */
export interface Range {
  min?: number;
  above?: number;
  max?: number;
  below?: number;
}

function bound(x: number): string {
  return Math.abs(x) >= 1e6 && x.toExponential().length < 8 ? x.toExponential().replace("+", "") : String(x);
}

function describeRange({ min, above, max, below }: Range): string {
  if (min !== undefined && max !== undefined) return ` from ${bound(min)} to ${bound(max)}`;
  const limits = Object.entries({ "of at least": min, above, "up to": max, below });
  return limits.flatMap(([words, x]) => (x === undefined ? [] : ` ${words} ${bound(x)}`)).join(" and");
}

/** The ends are read once, as `draw` checks its parameters in a few nanoseconds. */
function within({
  min = -Infinity,
  above = -Infinity,
  max = Infinity,
  below = Infinity,
}: Range): Field<number>["accepts"] {
  return (x) => typeof x === "number" && x >= min && x > above && x <= max && x < below;
}

/** A finite number. */
export function real(range: Range = {}): Field<number> {
  return field(
    { kinds: ["number"], expected: `a${Object.keys(range).length ? "" : " finite"} number${describeRange(range)}` },
    within(range),
  );
}

/** A whole number that a double holds exactly. */
export function whole(range: Range = {}): Field<number> {
  const isWithin = within(range);
  return field(
    { kinds: ["integer"], expected: `a whole number${describeRange(range)}`, limit: range.max },
    (x) => Number.isSafeInteger(x) && isWithin(x),
  );
}

export function flag(): Field<boolean> {
  return field({ kinds: ["boolean"], expected: "true or false" }, (x) => typeof x === "boolean");
}

export function text(): Field<string> {
  return field({ kinds: ["text"], expected: "a string" }, (x) => typeof x === "string");
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Field<Choice> {
  return field({ kinds: ["choice"], expected: alternatives(choices), choices }, (x) => choices.includes(x as Choice));
}

/** An array of `minLength` to `maxLength` items. */
export function listOf<T>(item: Field<T>, maxLength: number, minLength = 1): Field<readonly T[]> {
  return field(
    {
      kinds: [item.info.kinds.includes("list") ? "matrix" : "list"],
      expected: `a list of ${minLength} to ${bound(maxLength)} entries, each ${item.info.expected}`,
      choices: item.info.choices,
      unit: item.info.unit,
      locate(x) {
        if (!Array.isArray(x)) return undefined;
        if (x.length < minLength || x.length > maxLength) {
          const expected = minLength === maxLength ? `${minLength}` : `from ${minLength} to ${bound(maxLength)}`;
          return { path: ".length", value: x.length, expected };
        }
        const at = x.findIndex((y) => !item.accepts(y));
        return at < 0 ? undefined : badEntry(item, x[at], `[${at}]`);
      },
    },
    // findIndex, unlike every, visits the holes of a sparse array.
    (x) =>
      Array.isArray(x) && x.length >= minLength && x.length <= maxLength && x.findIndex((y) => !item.accepts(y)) < 0,
  );
}

function depthOf(entry: BadEntry | undefined): number {
  return entry ? entry.path.split(/[.[]/).length : 0;
}

export function either<A, B>(first: Field<A>, second: Field<B>): Field<A | B> {
  return field(
    {
      kinds: [...first.info.kinds, ...second.info.kinds],
      expected: `${first.info.expected}, or ${second.info.expected}`,
      choices: first.info.choices ?? second.info.choices,
      limit: first.info.limit ?? second.info.limit,
      unit: first.info.unit ?? second.info.unit,
      locate(x) {
        // The form that the value follows furthest is the one that was meant.
        const [a, b] = [first.info.locate?.(x), second.info.locate?.(x)];
        return depthOf(b) > depthOf(a) ? b : a;
      },
    },
    (x) => first.accepts(x) || second.accepts(x),
  );
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object whose own fields are checked later, once its `type` is known. */
export function nested<T>(expected: string): Field<T> {
  return field({ kinds: ["object"], expected }, isRecord);
}

/**
 * An object with exactly these parts, such as a curve's `{ times, values }`. `check` sees it once each part is sound,
 * and gives the entry that does not agree with the others.
 */
export function shaped<T>(
  expected: string,
  parts: Readonly<Record<keyof T, Field<unknown>>>,
  check?: (value: T) => BadEntry | undefined,
): Field<T> {
  const names = Object.keys(parts) as (keyof T & string)[];
  function locate(x: unknown): BadEntry | undefined {
    if (!isRecord(x)) return undefined;
    const stray = Object.keys(x).find((name) => !Object.hasOwn(parts, name));
    if (stray !== undefined) {
      return { path: `.${stray}`, value: x[stray], expected: `left out (the fields are ${alternatives(names)})` };
    }
    for (const name of names) {
      const entry = badEntry(parts[name], x[name], `.${name}`);
      if (entry) return entry;
    }
    return check?.(x as T);
  }
  return field({ kinds: ["object"], expected, locate }, (x) => isRecord(x) && locate(x) === undefined);
}
