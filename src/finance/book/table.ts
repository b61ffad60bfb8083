// Rows of cells under a header, whether they come from delimited text or from a workbook's sheet.
import { show, WasmonteError } from "../../errors.js";

/** The most rows below a header. */
export const MAX_ROWS = 1_000_000;
/** How far down a header is looked for. What stands above it is a title. */
export const MOST_TITLE_LINES = 100;
const MOST_LISTED = 5;

export interface TableRow {
  /** The line of the file on which the row starts, or the sheet's row, from 1. */
  line: number;
  cells: string[];
  /** Which cells a workbook holds as numbers. Their decimal mark is a point, whatever the other cells use. */
  numeric?: boolean[];
  /** Which cells of a workbook are formulas whose results were not saved. */
  uncalculated?: boolean[];
}

export interface TextTable {
  /** Absent for a workbook. */
  separator?: string;
  header: string[];
  /** The rows below the header, but for empty ones. Each loop parses them afresh, so that none need be kept. */
  rows: Iterable<TableRow>;
  /** Whole once the rows have been read. */
  notices: Set<string>;
}

/** What a reader looks for in a file. */
export interface TableKind {
  /** What messages call the file, such as "The book". */
  name: string;
  /** How well some cells serve as the header, with 0 for not at all. */
  score(cells: string[]): number;
  /** What the header needs, worded to follow "has no header". */
  needs: string;
}

/** A cell without padding, invisible characters, or the ="..." that makes Excel keep it as text. */
export function cleanCell(cell: string): string {
  if (cell === "") return cell;
  const trimmed = cell.replace(/[\0\u200b\u200e\u200f\u2060\ufeff]/g, "").trim();
  return /^="[^"]*"$/.test(trimmed) ? trimmed.slice(2, -1) : trimmed;
}

export function checkRowCount(rows: number, name = "The book"): void {
  if (rows <= MAX_ROWS) return;
  const message = `${name} has over ${MAX_ROWS} rows, which is the limit. Split it into several files.`;
  throw new WasmonteError("limit-exceeded", message);
}

/** Whether a row repeats the header, as in files that were joined end to end. */
export function repeatsHeader({ cells }: TableRow, header: readonly string[]): boolean {
  return header.every((name, i) => name === (cells[i] ?? ""));
}

export function isComment({ cells }: TableRow): boolean {
  return /^(#|\/\/) /.test(cells[0]);
}

/** The first few of some names, for a message. */
export function listed(names: Iterable<string>): string {
  const all = [...names];
  const more = all.length > MOST_LISTED ? ` and ${all.length - MOST_LISTED} more` : "";
  return (
    all
      .slice(0, MOST_LISTED)
      .map((name) => show(name))
      .join(", ") + more
  );
}

/** Refuses a row whose cells have been shifted by a separator inside one. `spare` empty cells may follow the last. */
export function checkWidth({ cells }: TableRow, { header, separator }: TextTable, spare: number): void {
  if (separator === undefined || cells.length <= header.length) return;
  if (cells.length <= header.length + spare && !cells.slice(header.length).some(Boolean)) return;
  const remedy = `Put quotes round a cell that holds ${JSON.stringify(separator)}.`;
  const message = `The row has ${cells.length} cells, but the header has ${header.length}. ${remedy}`;
  throw new WasmonteError("invalid-book", message);
}

/** Refuses a cell that is a formula with no result, which would otherwise pass for an empty cell or a 0. */
export function checkCalculated({ cells, uncalculated }: TableRow, at: number, header: readonly string[]): void {
  if (!uncalculated?.[at]) return;
  const remedy = "Open the workbook in a spreadsheet program and save it again, or write the value.";
  const message = `${header[at]} is the formula ${cells[at].slice(0, 60)}, whose result is not in the file. ${remedy}`;
  throw new WasmonteError("invalid-book", message, { field: header[at] });
}
