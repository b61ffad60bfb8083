import type { RunOptions } from "../../executors/run-options.js";
import { tradeError } from "../pricing/plan-book.js";
import { priceBook } from "../pricing/price.js";
import type { BookResult } from "../pricing/results.js";
import type { Book } from "./book.js";

/**
 * `priceBook` for a book that was read from a file. Result i belongs to row i, and a row that could not be read keeps
 * its error. `job` takes precedence over the book's own options.
 */
export async function priceRows(book: Book, job: Book["options"] = {}, options?: RunOptions): Promise<BookResult> {
  const readable = book.rows.flatMap((row) => ("trade" in row ? row.trade : []));
  const result = await priceBook({ ...book.options, ...job, trades: readable }, options);
  if (readable.length === book.rows.length) return result;

  let next = 0;
  result.trades = book.rows.map((row) =>
    "trade" in row ? result.trades[next++] : { id: row.id, error: tradeError(row.error) },
  );
  // A total that left rows out would be silently wrong.
  delete result.total;
  return result;
}
