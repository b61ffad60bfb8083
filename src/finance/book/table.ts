// Text to rows of cells: finds the header and the separator, and numbers the lines.
import Papa from "papaparse";
import { WasmonteError } from "../../errors.js";
import { opensJson } from "../../validation/from-text.js";

export interface TableRow {
  /** The line of the file on which the row starts, from 1. */
  line: number;
  cells: string[];
}

export interface TextTable {
  separator: string;
  header: string[];
  /** The rows below the header, but for empty ones. */
  rows: TableRow[];
}

const SEPARATORS = [",", ";", "\t", "|"];
const MOST_TITLE_LINES = 100;
const LONGEST_HEADER = 16_384;

/** A cell without padding, invisible characters, or the ="..." that makes Excel keep it as text. */
function clean(cell: string): string {
  if (cell === "") return cell;
  const trimmed = cell.replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, "").trim();
  return /^="[^"]*"$/.test(trimmed) ? trimmed.slice(2, -1) : trimmed;
}

/** A typist puts a space between a separator and an opening quote, where CSV allows none. */
function tightenQuotes(text: string, separator: string): string {
  return text.replace(new RegExp(`(^|[${separator}]) +"(?=[^"]|"[ ]*(?:[${separator}]|$))`, "gm"), '$1"');
}

function firstRow(text: string, separator: string): string[] {
  const { data } = Papa.parse<string[]>(tightenQuotes(text, separator), {
    delimiter: separator,
    newline: "\n",
    preview: 1,
  });
  return (data[0] ?? []).map(clean);
}

/** The line and separator that make the best header. Lines above it are titles. */
function findHeader(
  text: string,
  score: (cells: string[]) => number,
): { offset: number; line: number; separator: string } | undefined {
  let offset = 0;
  for (let line = 1; line <= MOST_TITLE_LINES; line++) {
    const head = text.slice(offset, offset + LONGEST_HEADER);
    const scores = SEPARATORS.map((separator) => score(firstRow(head, separator)));
    const best = Math.max(...scores);
    if (best > 0) return { offset, line, separator: SEPARATORS[scores.indexOf(best)] };
    offset = text.indexOf("\n", offset) + 1;
    if (offset === 0) break;
  }
  return undefined;
}

function lineBreaks(text: string, from: number, to: number): number {
  let count = 0;
  for (let at = text.indexOf("\n", from); at >= 0 && at < to; at = text.indexOf("\n", at + 1)) count++;
  return count;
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

/**
 * Reads delimited text whose lines end in "\n". `score` says how well some cells serve as the header, with 0 for not at
 * all. Gives nothing if no line does.
 */
export function readTable(
  text: string,
  score: (cells: string[]) => number,
  checkCount: (rows: number) => void,
): TextTable | undefined {
  const start = findHeader(text, score);
  if (!start) return undefined;
  const { separator } = start;
  const body = tightenQuotes(text.slice(start.offset), separator);
  const rows: TableRow[] = [];
  let header: string[] | undefined;
  let { line } = start;
  let cursor = 0;

  Papa.parse<string[]>(body, {
    delimiter: separator,
    newline: "\n",
    step({ data, errors, meta }) {
      if (errors.length > 0) {
        // Nothing shows where the cell was meant to end, so the rows after it cannot be trusted.
        const remedy = 'End the cell with a quote, and write a quote inside it as "".';
        throw new WasmonteError(
          "invalid-book",
          `Line ${line} has a quoted cell that is not closed properly. ${remedy}`,
        );
      }
      const cells = (separator === "," && header && data.length > header.length ? rejoinLists(data) : data).map(clean);
      if (!header) header = cells;
      else if (cells.some(Boolean)) checkCount(rows.push({ line, cells }));
      line += lineBreaks(body, cursor, meta.cursor);
      cursor = meta.cursor;
    },
  });
  return header && { separator, header, rows };
}
