// Calendar dates as whole days since 1970-01-01, and tenors such as 3M.

/** A date's time is its days from the valuation date over this (ACT/365F). */
export const DAYS_A_YEAR = 365;
const MILLISECONDS_A_DAY = 86_400_000;

/** A sum of times that is a whole number of days but for rounding, as the time of that date. Others stay as they are. */
export function onWholeDay(years: number): number {
  const nearest = Math.round(years * DAYS_A_YEAR) / DAYS_A_YEAR;
  return Math.abs(years - nearest) <= 1e-12 ? nearest + 0 : years;
}

/** Months and days count from 1. */
export interface CalendarDate {
  year: number;
  month: number;
  day: number;
}

/** A span of the calendar, in whole months or in days. */
export interface Tenor {
  count: number;
  unit: "months" | "days";
}

/** The year, month and day of a day number. */
export function calendarDate(dayNumber: number): CalendarDate {
  const date = new Date(dayNumber * MILLISECONDS_A_DAY);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** The day number of a date. A month or a day out of range runs over into the next. */
export function dayNumber(year: number, month: number, day: number): number {
  return Date.UTC(year, month - 1, day) / MILLISECONDS_A_DAY;
}

/** The day number of a date, or nothing if the calendar has no such date. */
export function existingDay(year: number, month: number, day: number): number | undefined {
  const found = calendarDate(dayNumber(year, month, day));
  return found.month === month && found.day === day ? dayNumber(year, month, day) : undefined;
}

/** The day number of a date written YYYY-MM-DD, or nothing for any other value. */
export function readIsoDate(text: unknown): number | undefined {
  const parts = typeof text === "string" ? /^([12]\d{3})-(\d\d)-(\d\d)$/.exec(text) : null;
  return parts ? existingDay(Number(parts[1]), Number(parts[2]), Number(parts[3])) : undefined;
}

/** A day number as YYYY-MM-DD. */
export function isoDate(day: number): string {
  return new Date(day * MILLISECONDS_A_DAY).toISOString().slice(0, 10);
}

/** 0 for Sunday, to 6 for Saturday. */
export function weekdayOf(day: number): number {
  return new Date(day * MILLISECONDS_A_DAY).getUTCDay();
}

/** Reads a tenor such as 30D, 2W, 6M or "2 years". */
export function parseTenor(text: string): Tenor | undefined {
  const [, digits, word] = /^(\d{1,4}) ?([dwmy]|(?:day|week|month|year)s?)$/.exec(text.toLowerCase()) ?? [];
  if (word === undefined) return undefined;
  const count = Number(digits) * ({ w: 7, y: 12 }[word[0]] ?? 1);
  return { count, unit: "dw".includes(word[0]) ? "days" : "months" };
}

/** The years in a tenor: a month is a twelfth of a year, and a day a 365th. */
export function readTenor(text: string): number | undefined {
  const tenor = parseTenor(text);
  return tenor && tenor.count / (tenor.unit === "months" ? 12 : DAYS_A_YEAR);
}

/** The same day of the month, `months` later or earlier. A month that is too short gives its last day. */
export function addMonths(from: number, months: number): number {
  const { year, month, day } = calendarDate(from);
  return Math.min(dayNumber(year, month + months, day), dayNumber(year, month + months + 1, 0));
}

/** The last day of the month that holds `day`. */
export function endOfMonth(day: number): number {
  const { year, month } = calendarDate(day);
  return dayNumber(year, month + 1, 0);
}
