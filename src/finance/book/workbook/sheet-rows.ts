// The cells of one sheet, as the text that a person sees in them, but with every digit.
import { cleanCell, type TableRow } from "../table.js";
import type { NumberWriter } from "./number-formats.js";
import { damaged, decodeCellText, isSet, scanXml, type XmlAttributes, type XmlHandlers } from "./xml.js";

/** What the sheets of a workbook share. */
export interface WorkbookContext {
  /** What messages call the workbook. */
  name: string;
  strings: string[];
  writers: NumberWriter[];
  /** Set by programs that write formulas without working them out, and store 0 as each result. */
  needsCalculation: boolean;
}

export interface SheetRow extends TableRow {
  isHidden: boolean;
  hasFormula: boolean;
}

const MOST_COLUMNS = 16_384;

/** The column of a reference such as `AB12`, from 0. */
export function columnIndex(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = 26 * column + (reference.charCodeAt(i) & 31);
  return column - 1;
}

/** Collects the text of the elements `t`, `v` and `f`, but for the reading aids (`rPh`) of Japanese text. */
class TextCollector {
  value: string | undefined;
  formula: string | undefined;
  private into: "value" | "formula" | undefined;
  private isPhonetic = false;

  open(name: string): void {
    if (name === "rPh") this.isPhonetic = true;
    this.into = name === "f" ? "formula" : (name === "v" || name === "t") && !this.isPhonetic ? "value" : undefined;
    if (this.into) this[this.into] ??= "";
  }

  close(name: string): void {
    if (name === "rPh") this.isPhonetic = false;
    this.into = undefined;
  }

  readonly text = (text: string): void => {
    if (this.into) this[this.into] += text;
  };

  clear(): void {
    this.value = this.formula = undefined;
  }
}

/** The table of strings that cells refer to by number. */
export function sharedStrings(bytes: Uint8Array | undefined, name: string): string[] {
  const strings: string[] = [];
  const collector = new TextCollector();
  const handlers: XmlHandlers = {
    open: (tag) => (tag === "si" ? collector.clear() : collector.open(tag)),
    close: (tag) => (tag === "si" ? strings.push(decodeCellText(collector.value ?? "")) : collector.close(tag)),
    text: collector.text,
  };
  if (bytes) Array.from(scanXml(bytes, handlers, name));
  return strings;
}

function putCell(
  row: SheetRow,
  at: number,
  cell: XmlAttributes,
  found: TextCollector,
  workbook: WorkbookContext,
): void {
  const { value = "", formula } = found;
  const { t: type = "n", s: style = 0 } = cell;
  let text: string | undefined;
  if (formula !== undefined) row.hasFormula = true;
  if (formula !== undefined && (workbook.needsCalculation || (type === "str" ? found.value === undefined : !value))) {
    (row.uncalculated ??= [])[at] = true;
    text = `=${formula}`;
  } else if (value === "") return;
  else if (type === "s") text = workbook.strings[Number(value)];
  else if (type === "b") text = isSet(value) ? "TRUE" : "FALSE";
  else if (type !== "n") text = decodeCellText(value);
  else if (Number.isFinite(Number(value))) {
    text = (workbook.writers[Number(style)] ?? String)(Number(value));
    row.numeric![at] = true;
  } else text = value;
  if (text === undefined || !(at >= 0 && at < MOST_COLUMNS))
    throw damaged(workbook.name, `row ${row.line} cannot be read`);
  while (row.cells.length < at) row.cells.push("");
  row.cells[at] = cleanCell(text);
}

/** The rows that a sheet stores, in order. */
export function* sheetRows(bytes: Uint8Array, workbook: WorkbookContext): Generator<SheetRow, void> {
  const ready: SheetRow[] = [];
  const collector = new TextCollector();
  let row: SheetRow | undefined;
  let [line, column] = [0, -1];
  let cell: XmlAttributes = {};
  const handlers: XmlHandlers = {
    // A row or a cell with no reference follows the one before.
    open(tag, attributes) {
      if (tag === "c" && row) {
        cell = attributes();
        column = cell.r === undefined ? column + 1 : columnIndex(cell.r);
        collector.clear();
      } else if (tag === "row") {
        const { r = line + 1, hidden } = attributes();
        [line, column] = [Number(r), -1];
        row = { line, cells: [], numeric: [], isHidden: isSet(hidden), hasFormula: false };
      } else collector.open(tag);
    },
    close(tag) {
      if (tag === "c" && row) putCell(row, column, cell, collector, workbook);
      else if (tag === "row" && row) row = void ready.push(row);
      else collector.close(tag);
    },
    text: collector.text,
  };
  const slices = scanXml(bytes, handlers, workbook.name);
  while (!slices.next().done) yield* ready.splice(0);
}
