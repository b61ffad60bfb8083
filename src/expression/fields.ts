import { type BadEntry, badEntry, type Field, field, isRecord, type Numbers, real } from "../validation/fields.js";
import { copyNumbers, numbers } from "../validation/numbers.js";
import { isName } from "./tokens.js";

const MAX_PARAMETERS = 1000;

/** The text of an expression. `parseExpression` checks it, once the variables are known. */
export function expressionField(): Field<string> {
  return field({ kinds: ["text"], expected: "an expression in a string" }, (x) => typeof x === "string");
}

/** Named numbers for expressions to use. */
export function parametersField(): Field<Readonly<Record<string, number>>> {
  const expected = `an object of up to ${MAX_PARAMETERS} finite numbers under names of letters, digits and "_", such as { a: 2 }`;
  return namedEntries(real(), 0, MAX_PARAMETERS, expected);
}

/** Named lists of numbers. `copyData` checks their entries. */
export function dataField(): Field<Readonly<Record<string, Numbers>>> {
  const expected = `an object of up to ${MAX_PARAMETERS} lists of numbers under names of letters, digits and "_", such as { a: [2, 3] }`;
  return namedEntries(numbers(), 0, MAX_PARAMETERS, expected);
}

/** A copy of lists of finite numbers. */
export function copyData(data: Readonly<Record<string, Numbers>> = {}): Record<string, Float64Array> {
  const range = { min: -Number.MAX_VALUE, max: Number.MAX_VALUE };
  return Object.fromEntries(
    Object.entries(data).map(([name, list]) => [name, copyNumbers(list, `data.${name}`, range)]),
  );
}

/** An object of 1 to `most` entries, under names that an expression can use. */
export function namedField<T>(item: Field<T>, most: number): Field<Readonly<Record<string, T>>> {
  const expected = `an object of 1 to ${most} entries under names of letters, digits and "_", each ${item.info.expected}`;
  return namedEntries(item, 1, most, expected);
}

function namedEntries<T>(item: Field<T>, least: number, most: number, expected: string): Field<Record<string, T>> {
  function locate(x: unknown): BadEntry | undefined {
    if (!isRecord(x)) return undefined;
    const names = Object.keys(x);
    if (names.length < least || names.length > most) {
      return { path: "'s count of entries", value: names.length, expected: `from ${least} to ${most}` };
    }
    for (const name of names) {
      if (!isName(name))
        return { path: "'s names", value: name, expected: 'made of letters, digits and "_", with no digit first' };
      const entry = badEntry(item, x[name], `.${name}`);
      if (entry) return entry;
    }
    return undefined;
  }
  return field({ kinds: ["object"], expected, locate }, (x) => isRecord(x) && locate(x) === undefined);
}
