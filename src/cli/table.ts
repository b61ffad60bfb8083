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
export function rounded(measured: Measured | undefined): string[] {
  if (!measured) return ["", ""];
  const { value, stdError } = measured;
  if (stdError === undefined) return [String(Number(value.toPrecision(DIGITS_WITHOUT_ERROR))), ""];
  const lastPlace = 1 - exponentOf(stdError.toExponential(1));
  const places = Math.max(0, lastPlace);
  if (stdError > 0 && places <= MOST_PLACES && Math.abs(value) < LARGEST_PLAIN)
    return [value.toFixed(places), stdError.toFixed(places)];
  if (stdError === 0) return [String(Number(value.toPrecision(EXACT_DIGITS))), "0"];
  const digits = Math.min(Math.max(1, exponentOf(value.toExponential()) + 1 + lastPlace), EXACT_DIGITS);
  return [String(Number(value.toPrecision(digits))), stdError.toExponential(1)];
}

/** A row of a table: its labels, then its numbers as text, then a note. */
export interface TableLine {
  labels: string[];
  numbers: string[];
  note?: string;
  /** Puts a rule above it. */
  isTotal?: boolean;
}

function wholeDigits(cell: string): number {
  return cell.search(/[.e]|$/);
}

/** The lines of a table, with the decimal points of each column one under another. `rows` is read twice, and not kept. */
export function* tableLines(titles: TableLine, rows: Iterable<TableLine>): Generator<string> {
  const labelWidths = titles.labels.map((title) => printable(title).length);
  const [before, after] = [0, 1].map(() => titles.numbers.map(() => 0));
  let hasNotes = false;
  for (const { labels, numbers, note } of rows) {
    labels.forEach((label, i) => (labelWidths[i] = Math.max(labelWidths[i], printable(label).length)));
    numbers.forEach((cell, i) => {
      const whole = cell === "" ? 0 : wholeDigits(cell);
      before[i] = Math.max(before[i], whole);
      after[i] = Math.max(after[i], cell.length - whole);
    });
    hasNotes ||= Boolean(note);
  }
  const widths = titles.numbers.map((title, i) => Math.max(printable(title).length, before[i] + after[i]));
  const blanks = widths.map((width) => " ".repeat(width));

  function joined(labels: string[], cells: string[], note = ""): string {
    const texts = labels.map((label, i) => printable(label).padEnd(Math.min(WIDEST_ALIGNED_TEXT, labelWidths[i])));
    return [...texts, ...cells, printable(note)].join("  ");
  }
  const aligned = (cell: string | undefined, i: number): string =>
    cell ? cell.padEnd(wholeDigits(cell) + after[i]).padStart(widths[i]) : blanks[i];

  const header = joined(
    titles.labels,
    titles.numbers.map((title, i) => printable(title).padStart(widths[i])),
  );
  const rule = `${"-".repeat(header.length - 2)}\n`;
  yield `${(header + (hasNotes ? "notes" : "")).trimEnd()}\n${rule}`;
  for (const { labels, numbers, note, isTotal } of rows) {
    if (isTotal) yield rule;
    yield `${joined(
      labels,
      widths.map((_, i) => aligned(numbers[i], i)),
      note,
    ).trimEnd()}\n`;
  }
}
