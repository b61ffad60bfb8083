// `wasmonte/book`: book files to trades, and results to CSV or a workbook.
export type { Book, BookRow, ReadBookOptions } from "./finance/book/book.js";
export { priceRows, type RowResult, type RowsResult } from "./finance/book/price-rows.js";
export type { ScriptDefinition } from "./finance/book/scripts.js";
export { openBook, readBook } from "./finance/book/read-book.js";
export { readField } from "./finance/book/read-field.js";
export { resultsToCsv, resultsToWorkbook } from "./finance/book/result-sheets.js";
