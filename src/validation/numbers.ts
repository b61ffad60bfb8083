// Long lists of numbers, which may come as typed arrays.
import { invalid } from "../errors.js";
import { type Field, field, type Range, real } from "./fields.js";

/** An array or a typed array of numbers. */
export type Numbers = ArrayLike<number> & Iterable<number>;

/** The most entries of a list. */
export const MAX_NUMBERS = 10_000_000;

/** A list of numbers. `copyNumbers` checks the entries, so that a message can say which is at fault. */
export function numbers(): Field<Numbers> {
  return field({ kinds: ["list"], expected: "an array or typed array of 1 to 1e7 numbers" }, (x) => {
    const { length } = Array.isArray(x) || ArrayBuffer.isView(x) ? (x as Numbers) : { length: 0 };
    return length > 0 && length <= MAX_NUMBERS;
  });
}

/** A copy of a list whose entries are all finite and from `min` to `max`, so later changes to it have no effect. */
export function copyNumbers(list: Numbers, name: string, range: Required<Pick<Range, "min" | "max">>): Float64Array {
  const { min, max } = range;
  for (let i = 0; i < list.length; i++) {
    const x = list[i];
    if (!(typeof x === "number" && x >= min && x <= max)) throw invalid(`${name}[${i}]`, x, real(range).info.expected);
  }
  return new Float64Array(list);
}
