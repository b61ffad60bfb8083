import * as v from "valibot";
import type { WasmonteError } from "../../errors.js";
import { flag, listOf, nested, oneOf, text } from "../../validation/fields.js";
import type { Market } from "../market/market.js";
import type { FailedRow, MarketBookOptions, MarketTrade, Trade } from "../pricing/price.js";
import type { DateOrder } from "./dates.js";
import type { DecimalMark } from "./numbers.js";
import { scriptsField } from "./scripts.js";

/** What says which groups a row belongs to, as far as it can be read. */
export type RowLabels = FailedRow["labels"];

/** One trade of a book file, or the reason why it could not be read. */
export type BookRow<Read = Trade> = {
  /** As written, or the row's number from 1 where there is none. */
  id: string;
  /** The line of the file on which the row starts, or its row in a sheet, from 1. */
  line?: number;
} & ({ trade: Read } | ({ error: WasmonteError } & RowLabels));

/** `Read` is `MarketTrade` for a book that was read with a market. */
export interface Book<Read = Trade> {
  rows: BookRow<Read>[];
  /** What was ignored or assumed, for a person to see: a misspelt column is named here. */
  notices: string[];
  /** The options of `priceBook`: the market, and those that a JSON book sets beside its trades. */
  options: Partial<Omit<MarketBookOptions, "trades">>;
  /** The date that its dates were counted from, as YYYY-MM-DD, if there is one. */
  valuationDate?: string;
}

/** A book that is read as it is priced. Its rows can be walked once, and its notices are whole after that. */
export interface BookStream extends Omit<Book, "rows"> {
  rows: Iterable<BookRow<Trade | MarketTrade>>;
}

/** How a file writes its cells. */
export const conventionFields = {
  /** How to read 03/04/2027. Default: such a date is refused. */
  dateOrder: v.optional(oneOf<DateOrder>(["day-first", "month-first"])),
  /** The decimal mark, which decides what 1,250 means. Default: the one that the book's other numbers use. */
  decimal: v.optional(oneOf<DecimalMark>(["point", "comma"])),
  /** For bytes with no byte-order mark, a name that `TextDecoder` knows. Default: Unicode, or else Windows-1252. */
  encoding: v.optional(text()),
  /** The sheet of a workbook that holds the trades. Default: the one visible sheet that has a book's header. */
  sheet: v.optional(text()),
};

export const readBookSchema = v.strictObject({
  /** The market that the rows' underlyings are in. With it, dates may be past, and the book is priced against it. */
  market: v.optional(nested<Market>("a market with curves and underlyings")),
  /** Today, as YYYY-MM-DD or in any form that a cell may have. A year is 365 days. Default: the market's. */
  valuationDate: v.optional(text()),
  /** Scripted products by name. A row gives the name as its `product`, and the constants as columns. */
  scripts: v.optional(scriptsField),
  /** Up to 100 columns that are read as tags, such as `["desk"]`. A header such as `tags.desk` needs no mention. */
  tags: v.optional(listOf(text(), 100, 0)),
  ...conventionFields,
  /** Refuses a book that has any notice, such as a column that is ignored. Default: false. */
  strict: v.optional(flag(), false),
});

export type ReadBookOptions = v.InferInput<typeof readBookSchema>;

/** The options once they are checked. The valuation date is written YYYY-MM-DD. */
export type BookSettings = ReadBookOptions;
