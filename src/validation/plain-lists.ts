// Options are saved as JSON, where a typed array would become an object. So one given for a list is copied to an array.
import { isRecord } from "./fields.js";

/** Deep enough for the times of a curve in a list of curves. */
const DEEPEST = 3;
/** More entries than any field takes, so that input past a limit is refused without being copied. */
const MOST_ENTRIES = 2_000_000;

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** `value` with arrays in place of its typed arrays. */
export function withPlainLists(value: unknown): unknown {
  let room = MOST_ENTRIES;
  function copy(part: unknown, depth: number): unknown {
    if (depth > DEEPEST) return part;
    if (isList(part)) return (room -= part.length) < 0 ? part : Array.from(part, (entry) => copy(entry, depth + 1));
    if (!isRecord(part) || part.constructor !== Object) return part;
    return Object.fromEntries(Object.entries(part).map(([name, entry]) => [name, copy(entry, depth + 1)]));
  }
  return copy(value, 1);
}
