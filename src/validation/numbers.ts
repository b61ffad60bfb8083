// Long lists of numbers, which may come as typed arrays.
import * as v from "valibot";
import { invalid } from "../errors.js";
import { type Field, field, listOf, type Numbers, type Range, real } from "./fields.js";

/** The most entries of a list. */
const MAX_NUMBERS = 10_000_000;

/** A list of numbers. `copyNumbers` checks the entries, so that a message can say which is at fault. */
export function numbers(): Field<Numbers> {
  return field({ kinds: ["list"], expected: "an array or typed array of 1 to 1e7 numbers" }, (x) => {
    const { length } = Array.isArray(x) || ArrayBuffer.isView(x) ? (x as Numbers) : { length: 0 };
    return length > 0 && length <= MAX_NUMBERS;
  });
}

/** A short list of numbers, such as one draw of a vector sampler. Parsing copies it, so later changes to it have no effect. */
export function vectorOf(item: Field<number>, maxLength: number): v.GenericSchema<Numbers, readonly number[]> {
  return v.pipe(
    listOf(item, maxLength),
    v.transform((x) => [...x]),
  );
}

type Ends = Required<Pick<Range, "min" | "max">>;

/** Checks that every entry is finite and from `min` to `max`. */
export function checkNumbers(list: Numbers, name: string, range: Ends): void {
  const { min, max } = range;
  for (let i = 0; i < list.length; i++) {
    const x = list[i];
    if (!(typeof x === "number" && x >= min && x <= max)) throw invalid(`${name}[${i}]`, x, real(range).info.expected);
  }
}

/** A checked copy, so that later changes to the list have no effect. */
export function copyNumbers(list: Numbers, name: string, range: Ends): Float64Array {
  checkNumbers(list, name, range);
  return new Float64Array(list);
}
