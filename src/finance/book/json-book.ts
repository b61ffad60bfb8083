import { invalid, WasmonteError } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type Book, type BookRow, checkBookSize, type ReadBookOptions, readBookSchema, readRow } from "./book.js";
import { columnNamed, columnsOf, ignoredColumns } from "./columns.js";
import { type Cell, isBlank, TradeReader } from "./trade-reader.js";

/** An object, or a list of objects. A title such as "[Draft]" is neither. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\/\/.*\s*)?(\{\s*["}]|\[\s*[{\]])/.test(text);
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    try {
      // JSON Lines: one trade to a line.
      return text.split("\n").flatMap((line) => (line.trim() === "" ? [] : [JSON.parse(line)]));
    } catch {
      throw new WasmonteError("invalid-book", `The book is not valid JSON: ${(cause as Error).message}.`, { cause });
    }
  }
}

/** Reads the argument of `priceBook`, or a list of trades. A trade may be flat, with a CSV row's names. */
export function readJsonBook(text: string, given: ReadBookOptions): Book {
  const root = parse(text);
  const book = isRecord(root) && !("product" in root) ? root : { trades: [root].flat() };
  const { trades, valuationDate, ...options } = book as Record<string, unknown>;
  if (!Array.isArray(trades)) throw invalid("trades", trades, "a list of trades", "invalid-book");
  checkBookSize(trades.length);
  const written = parseOptions(readBookSchema, { valuationDate });
  const reader = new TradeReader({ ...given, valuationDate: given.valuationDate ?? written.valuationDate });

  const ignored = new Set<string>();
  const rows = trades.map((trade: unknown, index): BookRow => {
    const entries = isRecord(trade) ? Object.entries(trade) : [];
    const id = entries.find(([name]) => columnNamed(name)?.name === "id")?.[1];
    const named = (typeof id === "string" && id.trim().normalize()) || (typeof id === "number" && String(id));
    return readRow(named || String(index + 1), undefined, () => {
      if (!isRecord(trade)) throw invalid("A trade", trade, "an object with a model and a product", "invalid-book");
      const cells: Cell[] = [];
      columnsOf(Object.keys(trade)).forEach((column, i) => {
        const [name, value] = entries[i];
        if (!column) ignored.add(name);
        else if (!isBlank(value)) cells.push([column, value]);
      });
      return reader.read(cells);
    });
  });
  return { rows, notices: [...ignoredColumns(ignored), ...reader.notices], options };
}
