// Files of numbers and dates, such as fixings or data, read by the rules of a book. A bad cell refuses the whole file.
import { show, WasmonteError } from "../../errors.js";
import { isoDate } from "../market/dates.js";
import type { BookSettings } from "./book.js";
import { readDelimited } from "./delimited.js";
import { DecimalVotes } from "./numbers.js";
import { type FileContent, isWorkbook, openSheet, textOf } from "./open-file.js";
import {
  checkCalculated,
  checkWidth,
  isComment,
  repeatsHeader,
  type TableKind,
  type TableRow,
  type TextTable,
} from "./table.js";
import { dayIn, type Destination, isPlaceholder, numberIn } from "./values.js";

/** How a file writes its cells. */
export type FileConventions = Pick<BookSettings, "dateOrder" | "decimal" | "encoding" | "sheet">;

export class Records {
  readonly header: string[];
  /** With the decimal mark that its numbers show. */
  readonly conventions: FileConventions;

  private constructor(
    private readonly table: TextTable,
    private readonly name: string,
    given: FileConventions,
  ) {
    const votes = new DecimalVotes();
    for (const { cells, numeric } of table.rows) cells.forEach((cell, i) => numeric?.[i] || votes.add(cell));
    this.header = table.header;
    this.conventions = { ...given, decimal: given.decimal ?? votes.mark(table.separator) };
  }

  /** Opens delimited text or a workbook. */
  static async open(file: FileContent, kind: TableKind, conventions: FileConventions): Promise<Records> {
    if (isWorkbook(file)) return new Records(await openSheet(file, kind, conventions.sheet), kind.name, conventions);
    const { text, notices } = textOf(file, kind.name, conventions.encoding);
    const table = readDelimited(text, kind);
    for (const notice of notices) table.notices.add(notice);
    return new Records(table, kind.name, conventions);
  }

  get notices(): string[] {
    return [...this.table.notices];
  }

  /** Calls `read` for each row, and puts the file's name and the line before the message of an error. */
  forEach(read: (row: TableRow) => void): void {
    for (const row of this.table.rows) {
      if (repeatsHeader(row, this.header) || isComment(row)) continue;
      try {
        checkWidth(row, this.table, 1);
        read(row);
      } catch (cause) {
        if (!(cause instanceof WasmonteError)) throw cause;
        throw new WasmonteError(cause.code, `${this.name}:${row.line}: ${cause.message}`, { field: cause.field });
      }
    }
  }

  /** The number in a cell, or nothing if it is empty or a placeholder such as NA. */
  number(row: TableRow, at: number, unit?: Destination["unit"], inPercent = false): number | undefined {
    const text = row.cells[at];
    if (!text || isPlaceholder(text)) return undefined;
    const x = numberIn(text, { ...this.destination(row, at), unit, inPercent });
    return x !== undefined && Number.isFinite(x) ? x : this.refuse(row, at, "no number");
  }

  /** The date in a cell, as YYYY-MM-DD. */
  date(row: TableRow, at: number): string {
    return isoDate(dayIn(row.cells[at] ?? "", this.destination(row, at)) ?? this.refuse(row, at, "no date"));
  }

  refuse({ cells }: TableRow, at: number, complaint: string): never {
    const field = this.header[at];
    throw new WasmonteError("invalid-book", `${field} is ${show(cells[at] ?? "")}, which is ${complaint}.`, { field });
  }

  private destination(row: TableRow, at: number): Destination {
    checkCalculated(row, at, this.header);
    const conventions = row.numeric?.[at]
      ? { decimal: "point" as const, dateOrder: this.conventions.dateOrder }
      : this.conventions;
    return { path: this.header[at], unit: undefined, conventions };
  }
}
