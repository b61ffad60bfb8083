import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { field, oneOf, text } from "../../validation/fields.js";
import { MAX_TRADES, type PriceBookOptions, type Trade } from "../pricing/price.js";
import { type DateOrder, readDate } from "./dates.js";
import type { DecimalMark } from "./numbers.js";

/** One trade of a book file, or the reason why it could not be read. */
export type BookRow = {
  /** As written, or the row's number from 1 where there is none. */
  id: string;
  /** The line of a delimited file on which the row starts, from 1. */
  line?: number;
} & ({ trade: Trade } | { error: WasmonteError });

export interface Book {
  rows: BookRow[];
  /** What was ignored or assumed, for a person to see: a misspelt column is named here. */
  notices: string[];
  /** The options of `priceBook` that a JSON book sets beside its trades. */
  options: Partial<Omit<PriceBookOptions, "trades">>;
}

const isoDate = /* @__PURE__ */ field<string>(
  { kinds: ["text"], expected: "a date written as YYYY-MM-DD" },
  (x) => typeof x === "string" && /^\d{4}-\d\d-\d\d$/.test(x) && "day" in (readDate(x) ?? {}),
);

export const readBookSchema = v.strictObject({
  /** Today, as YYYY-MM-DD, for a book whose times are dates. A year is 365 days. */
  valuationDate: v.optional(isoDate),
  /** How to read 03/04/2027. Default: such a date is refused. */
  dateOrder: v.optional(oneOf<DateOrder>(["day-first", "month-first"])),
  /** The decimal mark, which decides what 1,250 means. Default: the one that the book's other numbers use. */
  decimal: v.optional(oneOf<DecimalMark>(["point", "comma"])),
  /** For bytes with no byte-order mark, a name that `TextDecoder` knows. Default: Unicode, or else Windows-1252. */
  encoding: v.optional(text()),
});

export type ReadBookOptions = v.InferInput<typeof readBookSchema>;

/** The row for the trade that `read` gives, or for the error that it throws. */
export function readRow(id: string, line: number | undefined, read: () => Omit<Trade, "id">): BookRow {
  try {
    return { id, line, trade: Object.assign({ id }, read()) };
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    return { id, line, error };
  }
}

export function checkBookSize(rows: number): void {
  if (rows > MAX_TRADES) {
    throw new WasmonteError(
      "limit-exceeded",
      `The book has over ${MAX_TRADES} rows, which is the limit. Split it into several files.`,
    );
  }
}
