import { type Field, field, isRecord } from "../validation/fields.js";
import { isName } from "./tokens.js";

const MAX_PARAMETERS = 1000;

/** The text of an expression. `parseExpression` checks it, once the variables are known. */
export function expressionField(): Field<string> {
  return field({ kinds: ["text"], expected: "an expression in a string" }, (x) => typeof x === "string");
}

/** Named numbers for expressions to use. */
export function parametersField(): Field<Readonly<Record<string, number>>> {
  const expected = `an object of up to ${MAX_PARAMETERS} finite numbers under names of letters, digits and "_", such as { a: 2 }`;
  return field({ kinds: ["object"], expected }, (x) => {
    if (!isRecord(x)) return false;
    const entries = Object.entries(x);
    return entries.length <= MAX_PARAMETERS && entries.every(([name, value]) => isName(name) && Number.isFinite(value));
  });
}

/** An object of 1 to `most` entries, under names that an expression can use. */
export function namedField<T>(item: Field<T>, most: number): Field<Readonly<Record<string, T>>> {
  const expected = `an object of 1 to ${most} entries under names of letters, digits and "_", each ${item.info.expected}`;
  return field({ kinds: ["object"], expected }, (x) => {
    const entries = isRecord(x) ? Object.entries(x) : [];
    return (
      entries.length > 0 && entries.length <= most && entries.every(([name, y]) => isName(name) && item.accepts(y))
    );
  });
}
