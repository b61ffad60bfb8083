import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import { flag, oneOf, text } from "../../validation/fields.js";
import type { PriceBookOptions, Trade } from "../pricing/price.js";
import type { DateOrder } from "./dates.js";
import type { DecimalMark } from "./numbers.js";

/** One trade of a book file, or the reason why it could not be read. */
export type BookRow = {
  /** As written, or the row's number from 1 where there is none. */
  id: string;
  /** The line of the file on which the row starts, or its row in a sheet, from 1. */
  line?: number;
} & ({ trade: Trade } | { error: WasmonteError });

export interface Book {
  rows: BookRow[];
  /** What was ignored or assumed, for a person to see: a misspelt column is named here. */
  notices: string[];
  /** The options of `priceBook` that a JSON book sets beside its trades. */
  options: Partial<Omit<PriceBookOptions, "trades">>;
  /** The date that its dates were counted from, as YYYY-MM-DD, if there is one. */
  valuationDate?: string;
}

/** A book that is read as it is priced. Its rows can be walked once, and its notices are whole after that. */
export interface BookStream extends Omit<Book, "rows"> {
  rows: Iterable<BookRow>;
}

export const readBookSchema = v.strictObject({
  /** Today, as YYYY-MM-DD or any form that a cell may have, for a book whose times are dates. A year is 365 days. */
  valuationDate: v.optional(text()),
  /** How to read 03/04/2027. Default: such a date is refused. */
  dateOrder: v.optional(oneOf<DateOrder>(["day-first", "month-first"])),
  /** The decimal mark, which decides what 1,250 means. Default: the one that the book's other numbers use. */
  decimal: v.optional(oneOf<DecimalMark>(["point", "comma"])),
  /** For bytes with no byte-order mark, a name that `TextDecoder` knows. Default: Unicode, or else Windows-1252. */
  encoding: v.optional(text()),
  /** The sheet of a workbook that holds the trades. Default: the one visible sheet that has a book's header. */
  sheet: v.optional(text()),
  /** Refuses a book that has any notice, such as a column that is ignored. Default: false. */
  strict: v.optional(flag(), false),
});

export type ReadBookOptions = v.InferInput<typeof readBookSchema>;

/** The options once they are checked. The valuation date is written YYYY-MM-DD. */
export type BookSettings = ReadBookOptions;

/** The row for the trade that `read` gives, or for the error that it throws. */
export function readRow(id: string, line: number | undefined, read: () => Omit<Trade, "id">): BookRow {
  try {
    return { id, line, trade: Object.assign({ id }, read()) };
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    return { id, line, error };
  }
}
