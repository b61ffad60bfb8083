// CSV and its relatives to rows of cells: finds the header and the separator, and numbers the lines.
import Papa from "papaparse";
import { show, WasmonteError } from "../../errors.js";
import { opensJson } from "../../validation/from-text.js";
import { lineBreaks } from "./decode.js";
import {
  checkRowCount,
  cleanCell,
  MAX_ROWS,
  MOST_TITLE_LINES,
  type TableKind,
  type TableRow,
  type TextTable,
} from "./table.js";

const SEPARATORS = [",", ";", "\t", "|"];
const LONGEST_HEADER = 16_384;
/** Text is parsed about this much at a time. */
const SLICE_CHARACTERS = 1 << 18;

/** A typist puts spaces round a quoted cell, where CSV allows none. The match takes the whole cell, to spare its inside. */
function tightenQuotes(text: string, separator: string): string {
  if (!text.includes(' "') && !text.includes('" ')) return text;
  return text.replace(new RegExp(`(^|[\\n${separator}]) *("[^"]*(?:""[^"]*)*") *(?=[\\n${separator}]|$)`, "g"), "$1$2");
}

function firstRow(text: string, separator: string): string[] {
  const { data } = Papa.parse<string[]>(tightenQuotes(text, separator), {
    delimiter: separator,
    newline: "\n",
    preview: 1,
  });
  return (data[0] ?? []).map(cleanCell);
}

/** The line and separator that make the best header. */
function findHeader(text: string, kind: TableKind): { offset: number; line: number; separator: string } {
  let offset = 0;
  for (let line = 1; line <= MOST_TITLE_LINES; line++) {
    const head = text.slice(offset, offset + LONGEST_HEADER);
    const scores = SEPARATORS.map((separator) => kind.score(firstRow(head, separator)));
    const best = Math.max(...scores);
    const separator = SEPARATORS[scores.indexOf(best)];
    // In a file of one column, a comma is part of a number.
    if (best > 0) return { offset, line, separator: firstRow(head, separator).length > 1 ? separator : ";" };
    offset = text.indexOf("\n", offset) + 1;
    if (offset === 0) break;
  }
  const found = `The first line is ${show(text.trimStart().split("\n", 1)[0])}.`;
  throw new WasmonteError("invalid-book", `${kind.name} has no header ${kind.needs}. ${found}`);
}

/** Puts a list such as [100, 105] back together, which was typed without quotes and so was cut at its commas. */
function rejoinLists(cells: string[]): string[] {
  const joined: string[] = [];
  let depth = 0;
  for (const cell of cells) {
    if (depth > 0) joined[joined.length - 1] += `,${cell}`;
    else joined.push(cell);
    if (depth > 0 || opensJson(cell.trimStart())) depth += cell.split(/[[{]/).length - cell.split(/[\]}]/).length;
  }
  return depth > 0 ? cells : joined;
}

/** Refuses a file with too many rows from a count of its lines, which is far quicker than parsing them. */
function checkLineCount(body: string, separator: string, name: string): void {
  if (lineBreaks(body, 0, body.length) <= MAX_ROWS) return;
  const filledRow = new RegExp(`[^\\s"${separator}][^\\n]*`, "g");
  // A quoted cell may hold line breaks.
  const flat = body.replace(/"[^"]*"/g, (cell) => (cell.includes("\n") ? "" : cell));
  let rows = -1;
  while (filledRow.test(flat)) checkRowCount(++rows, name);
}

/** The rows of a slice, and how much of it they take. It stops before a quoted cell that runs past the slice's end. */
function parseSlice(slice: string, separator: string, firstLine: number, isLast: boolean): [TableRow[], number] {
  const rows: TableRow[] = [];
  let [line, cursor] = [firstLine, 0];
  Papa.parse<string[]>(slice, {
    delimiter: separator,
    newline: "\n",
    step({ data, errors, meta }) {
      if (errors.length > 0 && !isLast && errors.every(({ code }) => code === "MissingQuotes")) return;
      if (errors.length > 0) {
        // Nothing shows where the cell was meant to end, so the rows after it cannot be trusted.
        const remedy = 'End the cell with a quote, and write a quote inside it as "".';
        const message = `Line ${line} has a quoted cell that is not closed properly. ${remedy}`;
        throw new WasmonteError("invalid-book", message);
      }
      rows.push({ line, cells: data });
      line += lineBreaks(slice, cursor, meta.cursor);
      cursor = meta.cursor;
    },
  });
  return [rows, cursor];
}

function* parseRows(body: string, separator: string, firstLine: number): Generator<TableRow, void> {
  let line = firstLine;
  for (let start = 0, size = SLICE_CHARACTERS; start < body.length;) {
    const end = body.indexOf("\n", start + size) + 1 || body.length;
    const [rows, taken] = parseSlice(body.slice(start, end), separator, line, end === body.length);
    yield* rows;
    line += lineBreaks(body, start, start + taken);
    start += taken;
    size = taken === 0 ? 2 * size : SLICE_CHARACTERS;
  }
}

/** Reads delimited text whose lines end in "\n". */
export function readDelimited(text: string, kind: TableKind): TextTable {
  const { offset, line, separator } = findHeader(text, kind);
  // Joined files have byte-order marks inside. papaparse drops one that starts its input, which would shift its cursor.
  const body = tightenQuotes(text.slice(offset).replaceAll("\ufeff", ""), separator);
  checkLineCount(body, separator, kind.name);
  const header = (parseRows(body, separator, line).next().value as TableRow).cells.map(cleanCell);

  function* rows(): Generator<TableRow> {
    let count = 0;
    for (const row of parseRows(body, separator, line)) {
      if (row.line === line) continue;
      const cells = separator === "," && row.cells.length > header.length ? rejoinLists(row.cells) : row.cells;
      row.cells = cells.map(cleanCell);
      if (!row.cells.some(Boolean)) continue;
      checkRowCount(++count, kind.name);
      yield row;
    }
  }
  return { separator, header, rows: { [Symbol.iterator]: rows }, notices: new Set() };
}
