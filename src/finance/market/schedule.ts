// Lists of dates from a start, an end and a frequency, rolled to business days.
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import { field, flag, listOf, oneOf } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { alternatives } from "../../validation/suggest.js";
import { dateField } from "./clock.js";
import { addMonths, endOfMonth, parseTenor, readIsoDate, type Tenor, weekdayOf } from "./dates.js";
import { DAY_COUNTS, type DayCount } from "./day-count.js";
import { MAX_STEPS } from "./fields.js";

const WEEKDAYS = ["sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"] as const;
const USUAL_WEEKEND = ["saturday", "sunday"] as const;
const FREQUENCIES = { daily: "1D", weekly: "1W", monthly: "1M", quarterly: "3M", semiannual: "6M", annual: "1Y" };
const ROLLS = ["modified-following", "following", "preceding", "modified-preceding", "none"] as const;

function tenorOf(frequency: string): Tenor | undefined {
  return parseTenor(Object.hasOwn(FREQUENCIES, frequency) ? FREQUENCIES[frequency as "daily"] : frequency);
}

/** Up to 20,000 dates written YYYY-MM-DD. */
export const holidaysField = listOf(dateField, MAX_STEPS, 0);

/** The fields of a `Schedule`. */
export const scheduleSchema = v.strictObject({
  /** The first date. For payments it is when interest starts to accrue, and may be left out. */
  start: v.optional(dateField),
  /** The last date. Default: the product's. */
  end: v.optional(dateField),
  /** A tenor such as `"3M"`, or `"daily"`, `"weekly"`, `"monthly"`, `"quarterly"`, `"semiannual"` or `"annual"`. */
  frequency: field<string>(
    { kinds: ["text"], expected: `a tenor such as "3M", or ${alternatives(Object.keys(FREQUENCIES))}` },
    (x) => typeof x === "string" && Boolean(tenorOf(x)?.count),
  ),
  /** Where a date goes that is no business day. A modified roll stays in its month. Default: `"modified-following"`. */
  roll: v.optional(oneOf(ROLLS), ROLLS[0]),
  /** Default: `["saturday", "sunday"]`. */
  weekend: v.optional(listOf(oneOf(WEEKDAYS), WEEKDAYS.length - 1, 0), USUAL_WEEKEND),
  /** Default: the market's. */
  holidays: v.optional(holidaysField),
  /** Whether a monthly schedule that is counted from a month's last day keeps to last days. Default: false. */
  endOfMonth: v.optional(flag(), false),
  /** How the interest of each period accrues, in a schedule of payments. */
  dayCount: v.optional(oneOf(Object.keys(DAY_COUNTS) as DayCount[])),
});

/** Dates written as a start, an end and a frequency. */
export type Schedule = v.InferInput<typeof scheduleSchema>;

/** A schedule that has been checked. Dates are day numbers. */
export interface ScheduleRule {
  start: number | undefined;
  end: number | undefined;
  tenor: Tenor;
  roll: (typeof ROLLS)[number];
  monthEnds: boolean;
  dayCount: DayCount | undefined;
  isBusinessDay(day: number): boolean;
}

/** The test of a day number for being neither at the weekend nor one of the holidays. */
export function businessDays(
  holidays: ReadonlySet<number>,
  weekend: readonly string[] = USUAL_WEEKEND,
): (day: number) => boolean {
  return (day) => !holidays.has(day) && !weekend.includes(WEEKDAYS[weekdayOf(day)]);
}

/** The day numbers of some dates that `holidaysField` accepts. */
export function daySet(dates: readonly string[]): Set<number> {
  return new Set(dates.map((date) => readIsoDate(date)!));
}

/** Checks a schedule, which messages call `path`. `marketHolidays` serve if it lists none. */
export function parseSchedule(schedule: unknown, path: string, marketHolidays: ReadonlySet<number>): ScheduleRule {
  const { start, end, frequency, roll, weekend, holidays, dayCount, ...rest } = parseOptions(
    scheduleSchema,
    schedule,
    path,
  );
  return {
    start: readIsoDate(start),
    end: readIsoDate(end),
    tenor: tenorOf(frequency)!,
    roll,
    monthEnds: rest.endOfMonth,
    dayCount,
    isBusinessDay: businessDays(holidays ? daySet(holidays) : marketHolidays, weekend),
  };
}

/** The business day that stands for `day`. */
export function rolled(day: number, { roll, isBusinessDay }: ScheduleRule): number {
  if (roll === "none") return day;
  function nearest(direction: number): number {
    let found = day;
    while (!isBusinessDay(found)) found += direction;
    return found;
  }
  const direction = roll.endsWith("following") ? 1 : -1;
  const found = nearest(direction);
  return roll.startsWith("modified") && endOfMonth(found) !== endOfMonth(day) ? nearest(-direction) : found;
}

/**
 * `anchor` and every whole number of periods from it towards `limit`, up to the first that reaches it. Each is counted
 * from the anchor, so a short month does not pull the later dates forward.
 */
export function periodsFrom(anchor: number, limit: number, rule: ScheduleRule, path: string): number[] {
  const { count, unit } = rule.tenor;
  const direction = Math.sign(limit - anchor);
  const monthEnds = rule.monthEnds && anchor === endOfMonth(anchor);
  const days = [anchor];
  while (direction * (limit - days[days.length - 1]) > 0) {
    if (days.length > 2 * MAX_STEPS) {
      const message = `${path} has more than ${MAX_STEPS} dates. Use a longer frequency or a shorter span.`;
      throw new WasmonteError("limit-exceeded", message, { field: path });
    }
    const offset = direction * count * days.length;
    const day = unit === "days" ? anchor + offset : addMonths(anchor, offset);
    days.push(monthEnds && unit === "months" ? endOfMonth(day) : day);
  }
  return days;
}

/** The days on which a contract looks at its underlying: the start, each period after it, and the end. */
export function observationDays(rule: ScheduleRule, maturity: number | undefined, path: string): number[] {
  const { start, end = maturity } = rule;
  if (start === undefined) throw invalid(`${path}.start`, start, "the first date, written YYYY-MM-DD");
  if (end === undefined) throw invalid(`${path}.end`, end, "a date, since the maturity is not one");
  if (end < start) throw new WasmonteError("invalid-argument", `${path} ends before it starts.`, { field: path });
  if (rule.dayCount) throw invalid(`${path}.dayCount`, rule.dayCount, "left out, since no interest accrues here");
  // A date is never rolled past the maturity, on which the contract ends whatever day it is.
  const latest = maturity !== undefined && end <= maturity ? maturity : Infinity;
  const days = periodsFrom(start, end, rule, path).map((day) => Math.min(rolled(Math.min(day, end), rule), latest));
  return [...new Set(days)];
}
