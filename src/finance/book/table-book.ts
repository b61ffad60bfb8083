// A table to trades. One pass finds the conventions that its rows share, and a second reads them.
import { show, WasmonteError } from "../../errors.js";
import type { MarketTrade, Trade } from "../pricing/price.js";
import type { BookRow, BookSettings, BookStream } from "./book.js";
import { type Cell, type Column, ColumnNames, isSide } from "./columns.js";
import { DecimalVotes, readNumber } from "./numbers.js";
import { sideOf } from "./position.js";
import { joinSettings } from "./settings.js";
import {
  checkCalculated,
  checkWidth,
  isComment,
  repeatsHeader,
  type TableKind,
  type TableRow,
  type TextTable,
} from "./table.js";
import { TradeReader } from "./trade-reader.js";

type Columns = readonly (Column | undefined)[];

/** What the first pass finds. */
interface Overview {
  votes: DecimalVotes;
  /** For each column, the unit that a row of units above the trades gives it, if that would change its numbers. */
  units: (string | undefined)[];
  /** For each column, whether any trade has a cell in it. */
  used: boolean[];
  /** Some programs end every row with a separator. One row that is wider than the others has had its cells shifted. */
  spareCells: number;
  /** For each column that could give the side, whether it does. "Action" may also say "New" or "Amend". */
  hasSides: boolean[];
  remarks: string[];
}

const TOTAL = /^(grand |sub-?)?(totals?|sum):?$/i;
const SCALING_UNIT = /^[([]?(in )?(%|per ?cent|pct|bps?|basis points|days?|weeks?|months?)( p\.? ?a\.?)?[)\]]?$/i;
const MOST_LINES_LISTED = 10;

/** A header names the product and something else, so a title that is just "Product" is none. */
export function bookTable(settings: BookSettings): TableKind {
  const names = new ColumnNames(settings);
  return {
    name: "The book",
    needs: 'with a product column. It needs a line such as "id,product,right,spot,strike,maturity,rate,volatility"',
    score(cells) {
      const found = cells.flatMap((cell) => names.columnNamed(cell)?.name ?? []);
      return found.includes("product") && found.length > 1 ? found.length : 0;
    },
  };
}

function indexOf(columns: Columns, name: string): number {
  return columns.findIndex((column) => column?.name === name && !column.owner);
}

/** A comment, or a row with no product that is a total, or has no number in it: a title, units, a footer. */
function isRemark(row: TableRow, columns: Columns, productAt: number): boolean {
  const { cells } = row;
  if (isComment(row)) return true;
  if (/\p{L}/u.test(cells[productAt] ?? "") && !TOTAL.test(cells[productAt])) return false;
  const filled = cells.filter(Boolean);
  return filled.length === 1 || TOTAL.test(filled[0]) || !cells.some((cell, i) => columns[i]?.owner && /\d/.test(cell));
}

function overviewOf({ header, rows }: TextTable, columns: Columns): Overview {
  const productAt = indexOf(columns, "product");
  const sideColumns = columns.flatMap((column, i) => (isSide(column) ? i : []));
  const numberColumns = columns.flatMap((column, i) =>
    column?.owner === "model" || column?.owner === "product" || /^(quantity|multiplier)$/.test(column?.name ?? "")
      ? i
      : [],
  );
  const found: Overview = { votes: new DecimalVotes(), units: [], used: [], spareCells: 0, hasSides: [], remarks: [] };
  let [trades, wide, remarks] = [0, 0, 0];
  for (const row of rows) {
    const { line, cells, numeric } = row;
    if (repeatsHeader(row, header)) continue;
    for (const i of numberColumns) if (cells[i] && !numeric?.[i]) found.votes.add(cells[i]);
    if (isRemark(row, columns, productAt)) {
      const notice = `Ignored line ${line}, ${show(cells.find(Boolean))}, which holds no trade.`;
      if (++remarks <= MOST_LINES_LISTED) found.remarks.push(notice);
      for (const i of trades === 0 ? numberColumns : []) {
        if (columns[i]!.owner && !columns[i]!.inPercent && SCALING_UNIT.test(cells[i])) found.units[i] ??= cells[i];
      }
      continue;
    }
    trades++;
    if (cells.length > header.length) wide++;
    for (let i = 0; i < cells.length; i++) found.used[i] ||= cells[i] !== "";
    for (const i of sideColumns) found.hasSides[i] ||= sideOf(cells[i]) !== undefined;
  }
  if (remarks > MOST_LINES_LISTED) found.remarks.push(`Ignored ${remarks - MOST_LINES_LISTED} more such lines.`);
  return { ...found, spareCells: trades > 1 && wide === trades ? 1 : 0 };
}

/** A row of units is only a remark, so a bare number under one that would change it could mean two things. */
function checkUnits({ cells }: TableRow, units: Overview["units"], columns: Columns): void {
  const at = units.findIndex((unit, i) => unit && readNumber(cells[i] ?? "")?.percent === false);
  if (at < 0) return;
  const field = `${columns[at]!.owner}.${columns[at]!.name}`;
  const remedy = "Put the unit in the cell, as in 20% or 30D, or remove it from that row.";
  const message = `${field} is ${show(cells[at])}, under ${show(units[at])} in a row of units, which is not applied. ${remedy}`;
  throw new WasmonteError("invalid-book", message, { field });
}

/** The headers of the columns that are not read. One with no header is named by its number, if it holds anything. */
function unreadHeaders({ header, separator }: TextTable, columns: Columns, { used }: Overview): string[] {
  // In text, a cell past the header is its row's error.
  const width = separator === undefined ? Math.max(header.length, used.length) : header.length;
  return Array.from({ length: width }, (_, i) =>
    columns[i] ? "" : header[i] || (used[i] ? `number ${i + 1}` : ""),
  ).filter(Boolean);
}

/** Reads the trades of a CSV file or a sheet. */
export function readTableBook(table: TextTable, given: BookSettings): BookStream {
  const { settings, ...book } = joinSettings(given);
  const { header, separator } = table;
  const names = new ColumnNames(settings);
  const named = names.columnsOf(header);
  const overview = overviewOf(table, named);
  const columns = named.map((column, i) => (isSide(column) && !overview.hasSides[i] ? undefined : column));
  const [idAt, productAt] = ["id", "product"].map((name) => indexOf(columns, name));
  const reader = new TradeReader({ ...settings, decimal: settings.decimal ?? overview.votes.mark(separator) }, names);

  function cellsOf(row: TableRow): Cell[] {
    checkWidth(row, table, overview.spareCells);
    checkUnits(row, overview.units, columns);
    const filled: Cell[] = [];
    columns.forEach((column, i) => {
      if (!column || !row.cells[i]) return;
      checkCalculated(row, i, header);
      filled.push([column, row.cells[i], row.numeric?.[i]]);
    });
    return filled;
  }

  function* rows(): Generator<BookRow<Trade | MarketTrade>> {
    let count = 0;
    for (const row of table.rows) {
      if (repeatsHeader(row, header) || isRemark(row, columns, productAt)) continue;
      count++;
      yield reader.row(row.cells[idAt]?.normalize() || String(count), row.line, () => cellsOf(row));
    }
    const ignored = names.ignored(unreadHeaders(table, columns, overview));
    book.notices.push(...table.notices, ...ignored, ...reader.notices, ...overview.remarks);
  }
  return { ...book, rows: rows() };
}
