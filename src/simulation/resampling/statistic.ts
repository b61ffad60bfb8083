// A user's data, and their function of it.
import { invalid, show } from "../../errors.js";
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

export function checkStatistic(value: unknown, name: string, part?: string): number {
  if (typeof value === "number" && Math.abs(value) <= 1e140) return value;
  const place = part === undefined ? "" : ` in ${show(part)}`;
  throw invalid(name, value, `a function that always returns a number within ±1e140${place}`, "not-finite");
}

/** A fresh list, of the same kind as the data, whose item i is `data[indexAt(i)]`. */
export function itemsAt(data: Data, length: number, indexAt: (i: number) => number): Data {
  const items = new (data.constructor as new (length: number) => unknown[])(length);
  for (let i = 0; i < length; i++) items[i] = data[indexAt(i)];
  return items;
}

/** The statistics of `count` lists: a column for each of `names`, or one for a statistic that returns a number. */
export function tabulate(
  statistic: (data: Data) => unknown,
  names: readonly string[] | undefined,
  count: number,
  listAt: (index: number) => Data,
): Float64Array[] {
  const columns = Array.from({ length: names?.length ?? 1 }, () => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const result = statistic(listAt(i)) as Record<string, unknown> | undefined;
    if (!names) columns[0][i] = checkStatistic(result, "statistic");
    else names.forEach((name, j) => (columns[j][i] = checkStatistic(result?.[name], "statistic", name)));
  }
  return columns;
}
