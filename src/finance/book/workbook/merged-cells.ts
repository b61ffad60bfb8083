// Cells that are merged down a column show one value in all their rows, but the sheet stores it only in the first.
import type { TableRow } from "../table.js";
import { columnIndex } from "./sheet-rows.js";

/** For the first row of each merged range, its column and its last row. */
export type MergedRanges = Map<number, [column: number, lastLine: number][]>;

const SLASH = 0x2f;

/** The ranges are listed after the cells. Looking back from the end spares a parse of them all. */
export function mergedRanges(sheet: Uint8Array): MergedRanges {
  const decoder = new TextDecoder();
  const endsCells = (at: number): boolean => /^\/(\w+:)?sheetData>/.test(decoder.decode(sheet.subarray(at, at + 32)));
  let end = sheet.lastIndexOf(SLASH);
  while (end > 0 && !endsCells(end)) end = sheet.lastIndexOf(SLASH, end - 1);
  const ranges: MergedRanges = new Map();
  const tail = end > 0 ? decoder.decode(sheet.subarray(end)) : "";
  for (const [, column, first, last] of tail.matchAll(/mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)/g)) {
    if (first !== last) ranges.set(+first, [...(ranges.get(+first) ?? []), [columnIndex(column), +last]]);
  }
  return ranges;
}

/** The rows, with each merged value copied down. */
export function* withMergedValues<Row extends TableRow>(rows: Iterable<Row>, ranges: MergedRanges): Generator<Row> {
  let open: [column: number, lastLine: number, first: Row][] = [];
  for (const row of rows) {
    if (open.length > 0) open = open.filter(([, lastLine]) => row.line <= lastLine);
    for (const [column, , first] of open) {
      while (row.cells.length < column) row.cells.push("");
      row.cells[column] = first.cells[column] ?? "";
      for (const mark of ["numeric", "uncalculated"] as const)
        (row[mark] ??= [])[column] = first[mark]?.[column] ?? false;
    }
    for (const [column, lastLine] of ranges.get(row.line) ?? []) open.push([column, lastLine, row]);
    yield row;
  }
}
