import type { RunOptions } from "../../executors/run-options.js";
import { FailedRow, streamBook } from "../pricing/price.js";
import type { BookResult } from "../pricing/results.js";
import type { Book } from "./book.js";

/**
 * `priceBook` for a book that was read from a file. Result i belongs to row i, and a row that could not be read keeps
 * its error. `job` takes precedence over the book's own options.
 */
export async function priceRows(book: Book, job: Book["options"] = {}, options?: RunOptions): Promise<BookResult> {
  const trades = book.rows.map((row) => ("trade" in row ? row.trade : new FailedRow(row.id, row.error)));
  const result = await streamBook({ ...book.options, ...job, trades }, options);
  return { ...result, trades: [...result.trades] };
}
