// What a book writes, to what a field takes. Whatever could mean two things is refused.
import { invalid, show, WasmonteError } from "../../errors.js";
import { type FieldInfo, isRecord } from "../../validation/fields.js";
import { fromText, opensJson } from "../../validation/from-text.js";
import { DAYS_A_YEAR, isoDate, readIsoDate, readTenor } from "../market/dates.js";
import type { BookSettings } from "./book.js";
import { readDate } from "./dates.js";
import { readNumber } from "./numbers.js";

/** Where a value goes, and how its book writes such values. */
export interface Destination {
  /** Such as `"model.volatility"`. */
  path: string;
  unit: FieldInfo["unit"];
  /** Whether the column's header says that its numbers are percentages. */
  inPercent?: boolean;
  /** What turns the number into its unit. Default: 1. */
  scale?: number;
  conventions: BookSettings;
  /** Whether a date stays one, as YYYY-MM-DD, and if so whether it may be past. Default: it becomes years. */
  dates?: "future" | "any";
}

/** Past these sizes, a number with no percent sign is as likely to be a percentage that lost it. */
const LARGEST_PLAIN = { volatility: 3, variance: 1, rate: 0.5, years: Infinity, amount: Infinity };
/** A time past this is a calendar year, or a spreadsheet's count of days. */
const MOST_YEARS = 1000;
/** Deep enough for a list of matrices. */
const DEEPEST = 4;
/** What R, databases and people write for "nothing". A spreadsheet's #N/A is a failed formula, and is not here. */
const PLACEHOLDER = /^(-+|[–—]|n\/?a|null|none|nan|\\n)$/i;
/** The units of the parts of curves, surfaces and dividends. `values` are in the unit of their field. */
const PART_UNITS: Record<string, Destination["unit"]> = {
  times: "years",
  time: "years",
  zeroRates: "rate",
  discountFactors: "amount",
  strikes: "amount",
  amount: "amount",
};
const ABBREVIATIONS = new Map(Object.entries({ c: "call", p: "put" }));

export function isBlank(written: unknown): boolean {
  return written === undefined || written === null || (typeof written === "string" && written.trim() === "");
}

export function isPlaceholder(written: unknown): boolean {
  return typeof written === "string" && PLACEHOLDER.test(written);
}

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

/** The day number of a date, or nothing if the text does not look like one. */
export function dayIn(text: string, target: Destination): number | undefined {
  const { dateOrder } = target.conventions;
  const date = readDate(text, dateOrder);
  if (!date || "day" in date) return date?.day;
  const ambiguous =
    "which is ambiguous: the day or the month could come first. Write YYYY-MM-DD, or set dateOrder (--date-order)";
  throw unclear(target, text, date.fault === "ambiguous" ? ambiguous : `which is no ${dateOrder ?? "calendar"} date`);
}

/** The valuation date's day number, for a value that needs one. */
export function valuationDay(value: unknown, target: Destination): number {
  const today = readIsoDate(target.conventions.valuationDate);
  if (today !== undefined) return today;
  throw unclear(
    target,
    value,
    `${isRecord(value) ? "a schedule" : "a date"}, so it needs a valuation date. Set valuationDate (--valuation-date)`,
  );
}

function timeIn(text: string, target: Destination): number | string | undefined {
  const day = dayIn(text, target);
  if (day === undefined) return readTenor(text);
  if (target.dates === "any") return isoDate(day);
  const days = day - valuationDay(text, target);
  if (days < 0) throw unclear(target, text, `which is before the valuation date, ${target.conventions.valuationDate}`);
  return target.dates ? isoDate(day) : days / DAYS_A_YEAR;
}

/** The number that the text stands for, or nothing if it does not look like one. */
export function numberIn(text: string, target: Destination): number | undefined {
  const { unit, inPercent, conventions } = target;
  const written = readNumber(text, inPercent);
  if (!written) return undefined;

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

function measureIn(text: string, target: Destination): number | string | undefined {
  return (target.unit === "years" ? timeIn(text, target) : undefined) ?? numberIn(text, target);
}

/** Dates that are typed as a plain list, such as `2027-03-15; 2027-06-15`, or one alone. */
export function listedDates(text: string, target: Destination): string[] | undefined {
  const isDate = (part: string): boolean => readDate(part.trim(), target.conventions.dateOrder) !== undefined;
  // Eight digits may be a count, and a comma may stand inside a date.
  if (/^\d+$/.test(text)) return undefined;
  return [/[;|\n]/, ","].map((separator) => text.split(separator)).find((parts) => parts.every(isDate));
}

/** The members of a list, a matrix or a term structure, whose numbers may be written as strings: "20%", a date. */
function members(value: unknown, target: Destination, depth: number): unknown {
  if (typeof value === "number")
    return target.inPercent
      ? numberIn(String(value), { ...target, conventions: { decimal: "point" } })
      : plausible(value, target);
  if (typeof value === "string") return measureIn(value.trim(), target) ?? value;
  if (depth === DEEPEST) return value;
  if (Array.isArray(value)) return value.map((item) => members(item, target, depth + 1));
  if (!isRecord(value)) return value;
  const read = { ...value };
  for (const [part, unit] of Object.entries(PART_UNITS)) {
    const inPercent = unit === "rate" && target.inPercent;
    if (part in read) read[part] = members(read[part], { ...target, unit, inPercent }, depth + 1);
  }
  if ("values" in read) read.values = members(read.values, target, depth + 1);
  return read;
}

/** A cell's text, or a JSON book's value, in the form that the field takes. The field's own check comes later. */
export function readValue(written: unknown, info: FieldInfo, target: Destination): unknown {
  const { kinds } = info;
  const isScalar = typeof written === "number" || (typeof written === "string" && !opensJson(written.trimStart()));
  const isText = isScalar && typeof written === "string";
  const dates = isText && info.unit === "years" && kinds.includes("list") ? listedDates(written, target) : undefined;
  if (dates) return members(dates, target, 0);
  const abbreviated = isText && info.choices && ABBREVIATIONS.get(written.trim().toLowerCase());
  if (abbreviated && info.choices!.includes(abbreviated)) return abbreviated;
  // A lone number does for a list of one, or for an expression.
  if (info.unit && isScalar && !kinds.includes("number") && !kinds.includes("integer")) {
    const x = members(written, target, 0);
    if (typeof x === "number") return kinds.includes("text") ? String(x) : [x];
  }
  // A schedule's unit belongs to its times, and not to a count of them.
  const scalar = kinds.includes("number") ? target : { ...target, unit: undefined };
  if (typeof written === "number") return members(written, scalar, 0);

  const value =
    typeof written === "string" ? fromText(written.trim(), info, (text) => measureIn(text, scalar)) : written;
  // Spreadsheets and databases write true and false as 1 and 0.
  if (kinds.includes("boolean") && (value === "1" || value === "0")) return value === "1";
  if (typeof value === "string" && opensJson(value) && !kinds.includes("text")) {
    throw invalid(target.path, value, 'valid JSON, such as [0.5, 1] or ["20%", "25%"]', "invalid-book");
  }
  // The strings of an object or a list with no unit may be expressions, which must stay as they are.
  return typeof value === "object" && (target.unit || target.inPercent) ? members(value, target, 0) : value;
}
