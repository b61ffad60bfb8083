import { invalid, WasmonteError } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import type { Market } from "../market/market.js";
import type { MarketTrade, Trade } from "../pricing/price.js";
import type { Book, BookRow, BookSettings, BookStream, ReadBookOptions } from "./book.js";
import { readDelimited } from "./delimited.js";
import { withFixings } from "./fixings.js";
import { looksLikeJson, readJsonBook } from "./json-book.js";
import { type FileContent, isWorkbook, openSheet, textOf } from "./open-file.js";
import { parseSettings } from "./settings.js";
import { listed } from "./table.js";
import { bookTable, readTableBook } from "./table-book.js";

/** Adds what can be said only of the whole book, once its last row has been read. */
function withBookChecks(book: BookStream, earlier: string[], { strict }: BookSettings): BookStream {
  const { rows, notices } = book;
  function* checked(): Generator<BookRow<Trade | MarketTrade>> {
    const [ids, repeated] = [new Set<string>(), new Set<string>()];
    let [sized, unsized] = [0, 0];
    for (const row of rows) {
      (ids.has(row.id) ? repeated : ids).add(row.id);
      if ("trade" in row && row.trade.quantity === undefined) unsized++;
      else if ("trade" in row) sized++;
      yield row;
    }
    if (ids.size === 0) throw new WasmonteError("invalid-book", "The book has no trades.");
    notices.unshift(...earlier);
    if (repeated.size > 0)
      notices.push(`Several trades have the same id: ${listed(repeated)}. Each is priced, and counts in the total.`);
    if (sized > 0 && unsized > 0) {
      notices.push(`The total takes a quantity of 1 where there is none: ${unsized} of the trades.`);
    }
    if (strict) refuseNotices("The book", notices);
  }
  return { ...book, rows: checked() };
}

/** What `strict` does with the notices of a file, which messages call `name`. */
export function refuseNotices(name: string, notices: readonly string[]): void {
  if (notices.length === 0) return;
  throw new WasmonteError("invalid-book", `${name} has notices, which strict (--strict) refuses. ${notices.join(" ")}`);
}

function streamText(file: FileContent, settings: BookSettings): BookStream {
  const { text, notices } = textOf(file, "The book", settings.encoding);
  const book = looksLikeJson(text)
    ? readJsonBook(text, settings)
    : readTableBook(readDelimited(text, bookTable(settings)), settings);
  return withBookChecks(book, notices, settings);
}

function collect({ rows, notices, options, valuationDate }: BookStream): Book<Trade | MarketTrade> {
  return { rows: [...rows], notices, options, ...(valuationDate && { valuationDate }) };
}

/** `openBook` for a book too large to hold as objects. */
export async function streamRows(file: FileContent, options: ReadBookOptions = {}): Promise<BookStream> {
  const settings = parseSettings(options);
  if (!isWorkbook(file)) return streamText(file, settings);
  const table = await openSheet(file, bookTable(settings), settings.sheet);
  return withBookChecks(readTableBook(table, settings), [], settings);
}

/**
 * Reads a book file: CSV, as spreadsheets and people save it, or JSON. Give it the bytes rather than the text, so that
 * it can find the encoding. A row that cannot be read holds an error, and only a fault in the whole file throws one.
 */
export function readBook(file: FileContent, options: ReadBookOptions & { market: Market }): Book<MarketTrade>;
export function readBook(file: FileContent, options?: ReadBookOptions): Book;
export function readBook(file: FileContent, options: ReadBookOptions = {}): Book<Trade | MarketTrade> {
  return collect(streamText(file, parseSettings(options)));
}

/**
 * `readBook` for a file that may also be an Excel workbook (.xlsx). The code for workbooks is loaded when one comes.
 * `fixings` is a file of past fixings, CSV or a workbook, to add to the `market`.
 */
export function openBook(
  file: FileContent,
  options: ReadBookOptions & { market: Market; fixings?: FileContent },
): Promise<Book<MarketTrade>>;
export function openBook(file: FileContent, options?: ReadBookOptions): Promise<Book>;
export async function openBook(
  file: FileContent,
  options: ReadBookOptions & { fixings?: FileContent } = {},
): Promise<Book<Trade | MarketTrade>> {
  if (!isRecord(options) || !("fixings" in options)) return collect(await streamRows(file, options));
  const { fixings, ...rest } = options;
  if (fixings === undefined) return openBook(file, rest);
  const { market, dateOrder, decimal, encoding } = parseSettings(rest);
  if (!market) throw invalid("market", market, "given with fixings, which are added to it");
  const joined = await withFixings(market, fixings, "The file of fixings", { dateOrder, decimal, encoding });
  const book = await openBook(file, { ...rest, market: joined.market });
  if (rest.strict) refuseNotices("The file of fixings", joined.notices);
  return { ...book, notices: [...joined.notices, ...book.notices] };
}
