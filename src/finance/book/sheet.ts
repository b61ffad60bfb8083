// Results as rows under a header, on their way to CSV or a workbook.
import Papa from "papaparse";

export type SheetCell = string | number | undefined;

export interface Sheet {
  /** Its name in a workbook. */
  name: string;
  columns: string[];
  /** They may be made as they are read, so that a large sheet is never held whole. */
  rows: Iterable<SheetCell[]>;
}

/** A spreadsheet would run text that starts like this. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;
const PLAIN_TEXT = /^\w[\w.:/[\]-]*$/;
const BATCH_CHARACTERS = 1 << 18;

/** Small pieces of text, joined into pieces that are worth a write each. */
export function* inBatches(pieces: Iterable<string>): Generator<string, void> {
  let batch = "";
  for (const piece of pieces) {
    if ((batch += piece).length < BATCH_CHARACTERS) continue;
    yield batch;
    batch = "";
  }
  if (batch !== "") yield batch;
}

/** An iterable that runs `generate` afresh for each loop. */
export function lazily<T>(generate: () => Iterator<T>): Iterable<T> {
  return { [Symbol.iterator]: generate };
}

/** The lines of a CSV file. Text passes through `shown`, and gets a `'` in front if a spreadsheet would run it. */
export function* csvLines({ columns, rows }: Sheet, shown = (text: string) => text): Generator<string> {
  // Most cells need no quotes, and papaparse takes several times as long to find that out.
  const cellText = (cell: SheetCell): SheetCell =>
    typeof cell !== "string" || cell === "" || PLAIN_TEXT.test(cell)
      ? cell
      : Papa.unparse([[shown(cell)]], { escapeFormulae: FORMULA });
  yield `${columns.map(cellText).join()}\n`;
  for (const row of rows) yield `${row.map(cellText).join()}\n`;
}
