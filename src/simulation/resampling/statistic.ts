// A user's data, and their function of it.
import { invalid } from "../../errors.js";
import { type Field, field } from "../../validation/fields.js";

/** An array of anything, such as pairs or records, or a typed array. */
export type Data = readonly unknown[] | (ArrayBufferView & ArrayLike<number>);

export const dataField: Field<Data> = /* @__PURE__ */ field(
  { kinds: ["list"], expected: "an array or typed array of 2 to 1e7 items" },
  (x) => (Array.isArray(x) || ArrayBuffer.isView(x)) && (x as Data).length >= 2 && (x as Data).length <= 1e7,
);

export function functionField<Argument>(): Field<(argument: Argument) => number> {
  return field({ kinds: [], expected: "a function that returns a number" }, (x) => typeof x === "function");
}

export function checkStatistic(value: number, name: string): number {
  if (typeof value === "number" && Math.abs(value) <= 1e140) return value;
  throw invalid(name, value, "a function that always returns a number within ±1e140", "not-finite");
}

/** The statistic of a fresh list, of the same kind as the data, whose item i is `data[indexAt(i)]`. */
export function statisticOf(
  { data, statistic }: { data: Data; statistic: (data: Data) => number },
  length: number,
  indexAt: (i: number) => number,
): number {
  const items = new (data.constructor as new (length: number) => unknown[])(length);
  for (let i = 0; i < length; i++) items[i] = data[indexAt(i)];
  return checkStatistic(statistic(items), "statistic");
}
