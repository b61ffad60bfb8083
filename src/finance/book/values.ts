// What a book writes, to what a field takes. Whatever could mean two things is refused.
import { invalid, show, WasmonteError } from "../../errors.js";
import { type FieldInfo, isRecord } from "../../validation/fields.js";
import { fromText, opensJson } from "../../validation/from-text.js";
import type { ReadBookOptions } from "./book.js";
import { DAYS_A_YEAR, readDate, readTenor } from "./dates.js";
import { readNumber } from "./numbers.js";

/** Where a value goes, and how its book writes such values. */
export interface Destination {
  /** Such as `"model.volatility"`. */
  path: string;
  unit: FieldInfo["unit"];
  /** Whether the column's header says that its numbers are percentages. */
  inPercent: boolean;
  /** What turns the number into its unit. Default: 1. */
  scale?: number;
  conventions: ReadBookOptions;
}

/** Past these sizes, a number with no percent sign is as likely to be a percentage that lost it. */
const LARGEST_PLAIN = { volatility: 3, variance: 1, rate: 0.5, years: Infinity, amount: Infinity };
/** A time past this is a calendar year, or a spreadsheet's count of days. */
const MOST_YEARS = 1000;
/** Deep enough for a list of matrices. */
const DEEPEST = 4;

function unclear({ path }: Destination, value: unknown, complaint: string): WasmonteError {
  return new WasmonteError("invalid-book", `${path} is ${show(value)}, ${complaint}.`, { field: path });
}

function plausible(x: number, target: Destination): number {
  const { unit } = target;
  if (unit && (unit === "rate" ? Math.abs(x) : x) * (target.scale ?? 1) > LARGEST_PLAIN[unit]) {
    const [small, large] = [x / 100, x * 100].map((y) => Number(y.toPrecision(12)));
    throw unclear(target, x, `which would mean ${large}%. Write ${x}% or ${small}, or ${large}% if that is meant`);
  }
  if (unit === "years" && x > MOST_YEARS) {
    throw unclear(target, x, "which is too many years. Write a date as YYYY-MM-DD, rather than as a count of days");
  }
  return x;
}

function yearsUntil(text: string, target: Destination): number | undefined {
  const { valuationDate, dateOrder } = target.conventions;
  const date = readDate(text, dateOrder);
  if (!date) return readTenor(text);
  if ("fault" in date) {
    const ambiguous =
      "which is ambiguous: the day or the month could come first. Write YYYY-MM-DD, or set dateOrder (--date-order)";
    throw unclear(target, text, date.fault === "ambiguous" ? ambiguous : `which is no ${dateOrder ?? "calendar"} date`);
  }
  if (valuationDate === undefined) {
    throw unclear(target, text, "a date, so it needs a valuation date. Set valuationDate (--valuation-date)");
  }
  const days = date.day - (readDate(valuationDate) as { day: number }).day;
  if (days < 0) throw unclear(target, text, `which is before the valuation date, ${valuationDate}`);
  return days / DAYS_A_YEAR;
}

function numberIn(text: string, target: Destination): number | undefined {
  const { unit, inPercent, conventions } = target;
  const years = unit === "years" ? yearsUntil(text, target) : undefined;
  const written = years === undefined ? readNumber(text, inPercent) : undefined;
  if (!written) return years;

  const { point, comma, percent } = written;
  const x = conventions.decimal ? written[conventions.decimal] : (point ?? comma);
  if (x === undefined) throw unclear(target, text, `which is no number with a decimal ${conventions.decimal}`);
  if (!conventions.decimal && comma !== undefined && comma !== x) {
    const remedy = "Write it without a thousands separator, or set decimal (--decimal)";
    throw unclear(target, text, `which is ambiguous: it could be ${point} or ${comma}. ${remedy}`);
  }
  if (!percent) return plausible(x, target);
  if (unit === "amount" || unit === "years") throw unclear(target, text, "but it cannot be a percentage");
  return x;
}

/** The members of a list, a matrix or a term structure, whose numbers may be written as strings: "20%", a date. */
function members(value: unknown, target: Destination, depth: number): unknown {
  if (typeof value === "number")
    return target.inPercent
      ? numberIn(String(value), { ...target, conventions: { decimal: "point" } })
      : plausible(value, target);
  if (typeof value === "string") return numberIn(value.trim(), target) ?? value;
  if (depth === DEEPEST) return value;
  if (Array.isArray(value)) return value.map((item) => members(item, target, depth + 1));
  if (!isRecord(value)) return value;
  const read = { ...value };
  if ("times" in read) read.times = members(read.times, { ...target, unit: "years", inPercent: false }, depth + 1);
  if ("values" in read) read.values = members(read.values, target, depth + 1);
  return read;
}

/** A cell's text, or a JSON book's value, in the form that the field takes. The field's own check comes later. */
export function readValue(written: unknown, info: FieldInfo, target: Destination): unknown {
  const { kinds } = info;
  const isScalar = typeof written === "number" || (typeof written === "string" && !opensJson(written.trimStart()));
  // A lone number does for a list of one, or for an expression.
  if (info.unit && isScalar && !kinds.includes("number") && !kinds.includes("integer")) {
    const x = members(written, target, 0);
    if (typeof x === "number") return kinds.includes("text") ? String(x) : [x];
  }
  // A schedule's unit belongs to its times, and not to a count of them.
  const scalar = kinds.includes("number") ? target : { ...target, unit: undefined };
  if (typeof written === "number") return members(written, scalar, 0);

  const value =
    typeof written === "string" ? fromText(written.trim(), info, (text) => numberIn(text, scalar)) : written;
  // Spreadsheets and databases write true and false as 1 and 0.
  if (kinds.includes("boolean") && (value === "1" || value === "0")) return value === "1";
  if (typeof value === "string" && opensJson(value) && !kinds.includes("text")) {
    throw invalid(target.path, value, 'valid JSON, such as [0.5, 1] or ["20%", "25%"]', "invalid-book");
  }
  // The strings of an object or a list with no unit may be expressions, which must stay as they are.
  return typeof value === "object" && (info.unit || target.inPercent) ? members(value, target, 0) : value;
}
