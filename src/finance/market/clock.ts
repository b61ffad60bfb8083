// Times written as years, dates or tenors, to years from today.
import { invalid, show, WasmonteError } from "../../errors.js";
import { field } from "../../validation/fields.js";
import { DAYS_A_YEAR, readIsoDate, readTenor } from "./dates.js";

/** Years from the valuation date, a date such as `"2027-05-14"`, or a tenor such as `"3M"`. */
export type Time = number | string;

/** A date written YYYY-MM-DD. */
export const dateField = field<string>(
  { kinds: ["text"], expected: "a date written YYYY-MM-DD" },
  (x) => readIsoDate(x) !== undefined,
);

/** Measures times from today, which is the valuation date, or `elapsedDays` after it in a scenario. */
export class Clock {
  /** Today's day number, if there is a valuation date. */
  readonly today: number | undefined;

  /** `holidays` are day numbers, and serve the schedules that list none of their own. */
  constructor(
    valuationDate: string | undefined,
    readonly holidays: ReadonlySet<number> = new Set(),
    readonly elapsedDays = 0,
  ) {
    this.today = valuationDate === undefined ? undefined : readIsoDate(valuationDate)! + elapsedDays;
  }

  /** The years from today until a day number, below 0 if it is past. Messages call it `path`. */
  yearsUntil(day: number, path: string): number {
    if (this.today !== undefined) return (day - this.today) / DAYS_A_YEAR;
    const message = `${path} has a date, so it needs a valuation date. Set market.valuationDate.`;
    throw new WasmonteError("invalid-argument", message, { field: path });
  }

  /** The years from today until a time. Anything but a number or a string is left for its field to refuse. */
  years<Other>(time: Time | Other, path: string): number | Other {
    if (typeof time === "number") return this.sinceValuation(time);
    if (typeof time !== "string") return time;
    const day = readIsoDate(time);
    if (day !== undefined) return this.yearsUntil(day, path);
    const tenor = readTenor(time);
    if (tenor !== undefined) return this.sinceValuation(tenor);
    throw invalid(
      path,
      time,
      `a number of years, a calendar date written YYYY-MM-DD, or a tenor such as ${show("3M")}`,
    );
  }

  /** A whole number of days stays one, so that it still meets the same day written as a date. */
  private sinceValuation(years: number): number {
    if (this.elapsedDays === 0) return years;
    const days = Math.round(years * DAYS_A_YEAR);
    return days / DAYS_A_YEAR === years
      ? (days - this.elapsedDays) / DAYS_A_YEAR
      : years - this.elapsedDays / DAYS_A_YEAR;
  }
}
