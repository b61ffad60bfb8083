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
