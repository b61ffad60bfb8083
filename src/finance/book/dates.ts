import { existingDay } from "../market/dates.js";
import { plainCharacters } from "./numbers.js";

export type DateOrder = "day-first" | "month-first";

/** Days since 1970, or why the text gives none. */
export type WrittenDate = { day: number } | { fault: "ambiguous" | "impossible" };

const MONTHS = "january february march april may june july august september october november december".split(" ");
const SHORTEST_DATE = 6;
const LONGEST_DATE = 48;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
/** The date is taken as it is written, whatever the time and its zone. */
const TIME_OF_DAY = /(t|,? )([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$/;

function dayOf(year: string, month: number | string, day: string): WrittenDate {
  const found = existingDay(Number(year) + (year.length === 2 ? 2000 : 0), Number(month), Number(day));
  return found === undefined ? { fault: "impossible" } : { day: found };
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
  // In 25/04/27 the year could be at either end. That reading alone would be too rare to take.
  const yearFirst = year.length === 2 && first.length === 2 ? [dayOf(first, second, year)] : [];
  const days = new Set([dayFirst, monthFirst, ...yearFirst].flatMap((date) => ("day" in date ? date.day : [])));
  if (days.size > 1) return { fault: "ambiguous" };
  return "day" in dayFirst ? dayFirst : monthFirst;
}

/** Reads a date, or gives nothing if the text does not look like one. */
export function readDate(written: string, order?: DateOrder): WrittenDate | undefined {
  if (written.length < SHORTEST_DATE || written.length > LONGEST_DATE) return undefined;
  const text = plainCharacters(written).toLowerCase().replace(WEEKDAY, "").replace(TIME_OF_DAY, "");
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
  if ((parts = /^(\d{4}),?[-/ ]?([a-z]{3,9})\.?[-/ ]?(\d\d?)$/.exec(text))) {
    return dayOf(parts[1], monthNamed(parts[2]), parts[3]);
  }
  return undefined;
}
