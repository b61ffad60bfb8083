// Text that is typed into a form, read as a book's cell is.
import { invalid, show, WasmonteError } from "../../errors.js";
import type { FieldInfo } from "../../validation/fields.js";
import { fromText, opensJson } from "../../validation/from-text.js";
import { readNumber } from "./numbers.js";
import { readValue } from "./values.js";

/** The parts of a field's description that decide how its text is read. */
interface TypedField extends Pick<FieldInfo, "kinds" | "choices" | "unit"> {
  name: string;
}

/** A semicolon, or a comma that cannot be inside a number. */
const SEPARATOR = /\s*;\s*|\s*,\s+|\s+,/;

function readOne(text: string, info: FieldInfo, path: string): unknown {
  const number = readNumber(text);
  const decimal = number && number.point === undefined ? "comma" : "point";
  return readValue(text, info, { path, unit: info.unit, conventions: { decimal } });
}

/** The entries of a list that is typed without brackets. */
function entriesOf(text: string, path: string): string[] {
  if (SEPARATOR.test(text)) return text.split(SEPARATOR).filter((entry) => entry !== "");
  if (!readNumber(text)) return text.split(",");
  if (!/^[^.]*,\d{3},[1-9]/.test(text)) return [text];
  const remedy = "Put a space after each comma of a list, or leave the commas out of a number.";
  const message = `${path} is ${show(text)}, which could be one number or several. ${remedy}`;
  throw new WasmonteError("invalid-book", message, { field: path });
}

/**
 * The value that typed text stands for in a field of `describe()`, by the rules of a book's cells: `20%`, `5,850`, `6M`,
 * JSON, or a list such as `100, 95`. The decimal mark is the point, unless only a comma fits, as in `98,5`. Text that
 * could mislead, such as a volatility of `20`, throws an error that calls the field `path`. Text that fits none of the
 * field's forms comes back as it is, for the job to refuse.
 */
export function readField(text: string, field: TypedField, path = field.name): unknown {
  if (typeof text !== "string") throw invalid(path, text, "text");
  const [typed, info] = [text.trim(), { ...field, expected: "" }];
  const takes = (...kinds: FieldInfo["kinds"]): boolean => kinds.some((kind) => field.kinds.includes(kind));
  if (takes("integer") && takes("text")) {
    // A seed is read as on the command line, where digits past 2^53 stay text.
    const value = fromText(typed, info);
    return /^\d+$/.test(typed) && !Number.isSafeInteger(value) ? typed : value;
  }
  if (!takes("list") || takes("text") || opensJson(typed)) return readOne(typed, info, path);

  const entries = entriesOf(typed, path);
  if (entries.length === 1 && takes("number", "integer", "boolean")) {
    const value = readOne(typed, info, path);
    // Where a whole number is a count of times, any other number is one time.
    if (takes("number", "boolean") || typeof value !== "number" || /^[\d,e]+$/i.test(typed)) return value;
  }
  return entries.map((entry) => readOne(entry.trim(), { ...info, kinds: ["number"] }, path));
}
