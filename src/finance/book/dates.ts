import { plainCharacters } from "./numbers.js";

export type DateOrder = "day-first" | "month-first";

/** Days since 1970, or why the text gives none. */
export type WrittenDate = { day: number } | { fault: "ambiguous" | "impossible" };

const MONTHS = "january february march april may june july august september october november december".split(" ");
export const DAYS_A_YEAR = 365;
const MILLISECONDS_A_DAY = 86_400_000;
const LONGEST_DATE = 48;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
// Databases and spreadsheets add midnight to a date. Another time may belong to another day, by its time zone.
const MIDNIGHT = /[t ](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am) ?(z|utc|[+-]\d\d:?\d\d)?$/;

function dayOf(year: string, month: number | string, day: string): WrittenDate {
  const date = new Date(Date.UTC(Number(year) + (year.length === 2 ? 2000 : 0), Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? { day: date.getTime() / MILLISECONDS_A_DAY } : { fault: "impossible" };
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

/** 03/04/2027 and its like. */
function yearLast(first: string, separator: string, second: string, year: string, order?: DateOrder): WrittenDate {
  const dayFirst = dayOf(year, second, first);
  const monthFirst = dayOf(year, first, second);
  if (order !== undefined) return order === "day-first" ? dayFirst : monthFirst;
  // Wherever dates are written with dots, the day comes first.
  if (separator === ".") return dayFirst;
  // In 25/04/27 the year could be at either end.
  if (year.length === 2) return { fault: "ambiguous" };
  if ("fault" in dayFirst) return monthFirst;
  return "fault" in monthFirst || monthFirst.day === dayFirst.day ? dayFirst : { fault: "ambiguous" };
}

/** Reads a date, or gives nothing if the text does not look like one. */
export function readDate(written: string, order?: DateOrder): WrittenDate | undefined {
  if (written.length > LONGEST_DATE) return undefined;
  const text = plainCharacters(written).toLowerCase().replace(WEEKDAY, "").replace(MIDNIGHT, "");
  let parts;
  if ((parts = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text))) {
    return dayOf(parts[1], parts[2], parts[3]);
  }
  if ((parts = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text))) {
    return yearLast(parts[1], parts[2], parts[3], parts[4], order);
  }
  if ((parts = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})[.,]?[-/ ]?(\d{4}|\d\d)$/.exec(text))) {
    return dayOf(parts[3], monthNamed(parts[2]), parts[1]);
  }
  if ((parts = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4})$/.exec(text))) {
    return dayOf(parts[3], monthNamed(parts[1]), parts[2]);
  }
  return undefined;
}

/** The years in a tenor such as 30D, 2W, 6M or 2Y. */
export function readTenor(text: string): number | undefined {
  const [, count, unit] = /^(\d{1,4}) ?([dwmy]|(?:day|week|month|year)s?)$/.exec(text.toLowerCase()) ?? [];
  if (unit === undefined) return undefined;
  return (Number(count) * (unit[0] === "w" ? 7 : 1)) / ({ y: 1, m: 12 }[unit[0]] ?? DAYS_A_YEAR);
}
