import { flatGreeks, greekNames, type Measured } from "../book/greek-columns.js";
import type { BookResult, TradeResult } from "../pricing/results.js";
import { printable } from "./output.js";

/** Past this many decimal places, or digits before the point, an exponent is easier to read. */
const MOST_PLACES = 9;
const LARGEST_PLAIN = 1e15;
const EXACT_DIGITS = 10;
const WIDEST_ALIGNED_ID = 60;

/** A value and its error, both to the error's second digit. */
export function rounded({ value, stdError }: Measured): [value: string, stdError: string] {
  const places = Math.max(0, 1 - Number(stdError.toExponential(1).split("e")[1]));
  if (stdError > 0 && places <= MOST_PLACES && Math.abs(value) < LARGEST_PLAIN)
    return [value.toFixed(places), stdError.toFixed(places)];
  return [String(Number(value.toPrecision(EXACT_DIGITS))), stdError > 0 ? stdError.toExponential(1) : "0"];
}

function longest(lengths: number[]): number {
  return lengths.reduce((most, length) => Math.max(most, length), 0);
}

/** A column with its title, and its decimal points one under another. */
function numberColumn(title: string, cells: string[]): string[] {
  const wholeDigits = (cell: string): number => cell.search(/[.e]|$/);
  const before = longest(cells.map(wholeDigits));
  const after = longest(cells.map((cell) => cell.length - wholeDigits(cell)));
  const aligned = cells.map((cell) => cell.padEnd(wholeDigits(cell) + after));
  return [title, ...aligned].map((cell) => cell.padStart(Math.max(title.length, before + after)));
}

function measuredColumns(title: string, errorTitle: string, values: (Measured | undefined)[]): string[][] {
  const cells = values.map((measured) => (measured ? rounded(measured) : ["", ""]));
  return [title, errorTitle].map((name, i) =>
    numberColumn(
      name,
      cells.map((pair) => pair[i]),
    ),
  );
}

function note(trade: TradeResult): string {
  return trade.error
    ? `no price: ${printable(trade.error.field ?? trade.error.code)}`
    : trade.warnings.map(({ code }) => code).join(", ");
}

/** The results for a person to read. */
export function priceTable({ trades, total, paths }: BookResult): string {
  const rows: TradeResult[] = total ? [...trades, { id: "total", paths, ...total }] : trades;
  const ids = ["id", ...rows.map(({ id }) => printable(String(id)))];
  const idWidth = Math.min(WIDEST_ALIGNED_ID, longest(ids.map((id) => id.length)));
  const greeks = rows.map(flatGreeks);
  const notes = rows.map(note);
  const columns = [
    ids.map((id) => id.padEnd(idWidth)),
    ...measuredColumns(
      "value",
      "stdError",
      rows.map((row) => (row.error ? undefined : row)),
    ),
    ...greekNames(trades).flatMap((name) =>
      measuredColumns(
        name,
        "±",
        greeks.map((own) => own.get(name)),
      ),
    ),
  ];
  const rule = "-".repeat(columns.reduce((width, [title]) => width + title.length + 2, -2));
  columns.push([notes.some(Boolean) ? "notes" : "", ...notes]);

  const lines = ids.map((_, i) =>
    columns
      .map((column) => column[i])
      .join("  ")
      .trimEnd(),
  );
  if (total) lines.splice(-1, 0, rule);
  lines.splice(1, 0, rule);
  return `${lines.join("\n")}\n`;
}
