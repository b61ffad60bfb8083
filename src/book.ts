// `wasmonte/book`: book files to trades, and results to CSV.
export type { Book, BookRow, ReadBookOptions } from "./finance/book/book.js";
export { priceRows } from "./finance/book/price-rows.js";
export { readBook } from "./finance/book/read-book.js";
export { resultsToCsv } from "./finance/book/results-csv.js";
