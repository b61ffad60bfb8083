import { invalid, WasmonteError } from "../../errors.js";
import { parseOptions } from "../../validation/parse.js";
import { type Book, type ReadBookOptions, readBookSchema } from "./book.js";
import { decodeText, MAX_FILE_BYTES, oversizeError, withPlainLines } from "./decode.js";
import { readDelimitedBook } from "./delimited-book.js";
import { looksLikeJson, readJsonBook } from "./json-book.js";

function textOf(file: unknown, encoding?: string): { text: string; assumed?: string } {
  const source = file instanceof ArrayBuffer ? new Uint8Array(file) : file;
  if (typeof source !== "string" && !(source instanceof Uint8Array)) {
    throw invalid("The book", file, "a file's bytes, or its text");
  }
  if (source.length > MAX_FILE_BYTES) throw oversizeError("The book");
  return typeof source === "string" ? { text: source } : decodeText(source, encoding);
}

/**
 * Reads a book file: CSV, as spreadsheets and people save it, or JSON. Give it the bytes rather than the text, so that
 * it can find the encoding. A row that cannot be read holds an error, and only a fault in the whole file throws one.
 */
export function readBook(file: Uint8Array | ArrayBuffer | string, options: ReadBookOptions = {}): Book {
  const conventions = parseOptions(readBookSchema, options);
  const { text: decoded, assumed } = textOf(file, conventions.encoding);
  const text = withPlainLines(decoded);
  if (text.trim() === "") throw new WasmonteError("invalid-book", "The book is empty.");

  const book = looksLikeJson(text) ? readJsonBook(text, conventions) : readDelimitedBook(text, conventions);
  if (book.rows.length === 0) throw new WasmonteError("invalid-book", "The book has no trades.");
  const quantities = book.rows.flatMap((row) => ("trade" in row ? [row.trade.quantity] : []));
  const unsized = quantities.filter((quantity) => quantity === undefined).length;
  if (unsized > 0 && unsized < quantities.length) {
    book.notices.push(`The total takes a quantity of 1 where there is none: ${unsized} of the trades.`);
  }
  if (assumed) {
    book.notices.unshift(
      `The file is not Unicode, so it was read as ${assumed}. If the ids look wrong, set encoding (--encoding).`,
    );
  }
  return book;
}
