// `wasmonte/book`: book files to trades, and results to CSV.
export type { Book, BookRow, ReadBookOptions } from "./book/book.js";
export { priceRows } from "./book/price-rows.js";
export { readBook } from "./book/read-book.js";
export { resultsToCsv } from "./book/results-csv.js";
