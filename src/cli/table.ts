// Columns of estimates, for a person to read.
import { printable } from "./terminal.js";

interface Measured {
  value: number;
  stdError?: number;
}

/** Past this many decimal places, or digits before the point, an exponent is easier to read. */
const MOST_PLACES = 9;
const LARGEST_PLAIN = 1e15;
const EXACT_DIGITS = 10;
const DIGITS_WITHOUT_ERROR = 4;
const WIDEST_ALIGNED_TEXT = 60;

function exponentOf(exponential: string): number {
  return Number(exponential.split("e")[1]);
}

/** A value and its error, both to the error's second digit. */
export function rounded({ value, stdError }: Measured): [value: string, stdError: string] {
  if (stdError === undefined) return [String(Number(value.toPrecision(DIGITS_WITHOUT_ERROR))), ""];
  const lastPlace = 1 - exponentOf(stdError.toExponential(1));
  const places = Math.max(0, lastPlace);
  if (stdError > 0 && places <= MOST_PLACES && Math.abs(value) < LARGEST_PLAIN)
    return [value.toFixed(places), stdError.toFixed(places)];
  if (stdError === 0) return [String(Number(value.toPrecision(EXACT_DIGITS))), "0"];
  const digits = Math.min(Math.max(1, exponentOf(value.toExponential()) + 1 + lastPlace), EXACT_DIGITS);
  return [String(Number(value.toPrecision(digits))), stdError.toExponential(1)];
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

export function measuredColumns(title: string, errorTitle: string, values: (Measured | undefined)[]): string[][] {
  const cells = values.map((measured) => (measured ? rounded(measured) : ["", ""]));
  return [title, errorTitle].map((name, i) =>
    numberColumn(
      name,
      cells.map((pair) => pair[i]),
    ),
  );
}

export function textColumn(title: string, texts: string[]): string[] {
  const cells = [title, ...texts.map(printable)];
  const width = Math.min(WIDEST_ALIGNED_TEXT, longest(cells.map((cell) => cell.length)));
  return cells.map((cell) => cell.padEnd(width));
}

/** The columns side by side, with a note after each row. A rule goes under the titles, and over a total in the last row. */
export function tableOf(columns: string[][], notes: string[], hasTotal = false): string {
  const rule = "-".repeat(columns.reduce((width, [title]) => width + title.length + 2, -2));
  const lines = [notes.some(Boolean) ? "notes" : "", ...notes].map((note, i) =>
    [...columns.map((column) => column[i]), note].join("  ").trimEnd(),
  );
  if (hasTotal) lines.splice(-1, 0, rule);
  lines.splice(1, 0, rule);
  return `${lines.join("\n")}\n`;
}
