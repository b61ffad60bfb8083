import { show, WasmonteError } from "../../errors.js";
import { type Book, type BookRow, checkBookSize, type ReadBookOptions, readRow } from "./book.js";
import { type Column, columnNamed, columnsOf, ignoredColumns } from "./columns.js";
import { type DecimalMark, provenMarks, readNumber } from "./numbers.js";
import { readTable, type TextTable, type TableRow } from "./table.js";
import { type Cell, TradeReader } from "./trade-reader.js";

type Columns = readonly (Column | undefined)[];

const TOTAL = /^(grand |sub-?)?(totals?|sum):?$/i;
const SCALING_UNIT = /^[([]?(in )?(%|per ?cent|pct|bps?|basis points|days?|weeks?|months?)( p\.? ?a\.?)?[)\]]?$/i;
const MOST_LINES_LISTED = 10;

/** A header names the product and something else, so a title that is just "Product" is none. */
function headerScore(cells: string[]): number {
  const names = cells.flatMap((cell) => columnNamed(cell)?.name ?? []);
  return names.includes("product") && names.length > 1 ? names.length : 0;
}

function noHeader(text: string): WasmonteError {
  const remedy = 'It needs a line such as "id,product,right,spot,strike,maturity,rate,volatility".';
  const found = `The first line is ${show(text.trimStart().split("\n", 1)[0])}.`;
  return new WasmonteError("invalid-book", `The book has no header with a product column. ${remedy} ${found}`);
}

/** The mark that the book's numbers agree on. With none, a number that needs one is refused. */
function decimalMark({ rows, separator }: TextTable, columns: Columns): DecimalMark | undefined {
  const texts = new Set<string>();
  for (const { cells } of rows) {
    cells.forEach((cell, i) => (columns[i]?.owner || columns[i]?.name === "quantity") && texts.add(cell));
  }
  const marks = provenMarks(texts);
  if (marks.size > 0) return marks.size === 1 ? [...marks][0] : undefined;
  // Where commas part the cells and no cell has one, 1.125 is what it seems.
  return separator === "," && ![...texts].some((text) => /^[^[{]*,/.test(text)) ? "point" : undefined;
}

/** A comment, or a row with no product that is a total, or has no number in it: a title, units, a footer. */
function isRemark({ cells }: TableRow, columns: Columns, productAt: number): boolean {
  if (/^(#|\/\/) /.test(cells[0])) return true;
  if (/\p{L}/u.test(cells[productAt] ?? "") && !TOTAL.test(cells[productAt])) return false;
  const filled = cells.filter(Boolean);
  return filled.length === 1 || TOTAL.test(filled[0]) || !cells.some((cell, i) => columns[i]?.owner && /\d/.test(cell));
}

/** A row of units is only a remark, so a bare number under one that would change it could mean two things. */
function checkUnits({ cells }: TableRow, units: readonly (string | undefined)[], columns: Columns): void {
  const at = units.findIndex((unit, i) => unit && readNumber(cells[i] ?? "")?.percent === false);
  if (at < 0) return;
  const field = `${columns[at]!.owner}.${columns[at]!.name}`;
  const remedy = "Put the unit in the cell, as in 20% or 30D, or remove it from that row.";
  const message = `${field} is ${show(cells[at])}, under ${show(units[at])} in a row of units, which is not applied. ${remedy}`;
  throw new WasmonteError("invalid-book", message, { field });
}

function checkWidth({ cells }: TableRow, header: string[], widest: number, separator: string): void {
  if (cells.length <= widest && !cells.slice(header.length).some(Boolean)) return;
  const remedy = `Put quotes round a cell that holds ${show(separator)}.`;
  throw new WasmonteError(
    "invalid-book",
    `The row has ${cells.length} cells, but the header has ${header.length}. ${remedy}`,
  );
}

/** Reads CSV and its relatives. */
export function readDelimitedBook(text: string, options: ReadBookOptions): Book {
  const table = readTable(text, headerScore, checkBookSize);
  if (!table) throw noHeader(text);
  const { header, separator } = table;
  const columns = columnsOf(header);
  const [idAt, productAt] = ["id", "product"].map((name) => columns.findIndex((column) => column?.name === name));
  const reader = new TradeReader({ ...options, decimal: options.decimal ?? decimalMark(table, columns) });

  // Files that were joined end to end repeat their header.
  const below = table.rows.filter(({ cells }) => header.some((name, i) => name !== (cells[i] ?? "")));
  const remarks = new Set(below.filter((row) => isRemark(row, columns, productAt)));
  const trades = below.filter((row) => !remarks.has(row));
  // Some programs end every row with a separator. One row that is wider than the others has had its cells shifted.
  const widest =
    trades.length > 1 && trades.every(({ cells }) => cells.length > header.length) ? header.length + 1 : header.length;

  const above = [...remarks].filter(({ line }) => line < trades[0]?.line);
  const units = columns.map((column, i) =>
    column?.owner && !column.inPercent
      ? above.map(({ cells }) => cells[i]).find((cell) => SCALING_UNIT.test(cell))
      : undefined,
  );

  const rows = trades.map((row, index): BookRow => {
    const { line, cells } = row;
    return readRow(cells[idAt]?.normalize() || String(index + 1), line, () => {
      checkWidth(row, header, widest, separator);
      checkUnits(row, units, columns);
      const filled: Cell[] = [];
      columns.forEach((column, i) => column && cells[i] && filled.push([column, cells[i]]));
      return reader.read(filled);
    });
  });

  const used = (i: number): boolean => header[i] !== "" || trades.some(({ cells }) => cells[i]);
  const ignored = header.flatMap((name, i) => (!columns[i] && used(i) ? name || `number ${i + 1}` : []));
  const notices = [...ignoredColumns(ignored), ...reader.notices];
  for (const { line, cells } of [...remarks].slice(0, MOST_LINES_LISTED)) {
    notices.push(`Ignored line ${line}, ${show(cells.find(Boolean))}, which holds no trade.`);
  }
  if (remarks.size > MOST_LINES_LISTED) notices.push(`Ignored ${remarks.size - MOST_LINES_LISTED} more such lines.`);
  return { rows, notices, options: {} };
}
