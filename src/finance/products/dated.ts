// A product written with dates, tenors and schedules, to one whose times are years from today.
import { invalid, show } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import { fieldOf, lookUpType } from "../../validation/parse.js";
import type { Clock, Time } from "../market/clock.js";
import { DAYS_A_YEAR, isoDate, readIsoDate } from "../market/dates.js";
import { DAY_COUNTS } from "../market/day-count.js";
import { MAX_STEPS } from "../market/fields.js";
import { observationDays, parseSchedule, periodsFrom, rolled, type Schedule } from "../market/schedule.js";
import type { ProductType } from "./product.js";
import { PRODUCTS, type ProductSpec } from "./products.js";
import { scheduleTimes } from "./terms.js";

type Fields = Record<string, unknown>;

type WithDates<Spec> = {
  [Name in keyof Spec]: Name extends "maturity" | "start" | "end" | "firstExercise"
    ? Spec[Name] | Time
    : Name extends "fixings" | "monitoring" | "exercises" | "payments" | "on"
      ? Spec[Name] | readonly Time[] | Schedule
      : Spec[Name] extends readonly (infer Event extends { on: unknown })[]
        ? readonly WithDates<Event>[]
        : Spec[Name];
};

/** A product whose times may be dates or tenors, and whose lists of times may be schedules. It needs a market. */
export type DatedProductSpec = WithDates<ProductSpec>;

/** Products check their times too, but only here can a message show a date as it was written. */
function listInYears(dates: readonly unknown[], path: string, maturity: unknown, clock: Clock): unknown[] {
  const times = dates.map((time, i) => clock.years(time, `${path}[${i}]`)) as number[];
  const last = clock.years(maturity, "product.maturity") as number;
  const wrong = times.findIndex((time, i) => typeof dates[i] === "string" && (time <= times[i - 1] || time > last));
  if (wrong < 0) return times;
  const expected =
    times[wrong] > last ? `no later than the maturity, ${show(maturity)}` : "later than the time before it";
  throw invalid(`${path}[${wrong}]`, dates[wrong], expected);
}

/** A list of times or a schedule, in years from today. A count stays one, unless days have passed since it was set. */
function datesInYears(dates: unknown, path: string, maturity: unknown, clock: Clock): unknown {
  if (Array.isArray(dates)) return listInYears(dates, path, maturity, clock);
  if (isRecord(dates) && !ArrayBuffer.isView(dates)) {
    const days = observationDays(parseSchedule(dates, path, clock.holidays), readIsoDate(maturity), path);
    return days.map((day) => clock.yearsUntil(day, path));
  }
  if (ArrayBuffer.isView(dates)) return datesInYears(Array.from(dates as Float64Array), path, maturity, clock);
  const end = clock.years(maturity, "product.maturity");
  const counted = Number.isInteger(dates) && (dates as number) > 0 && (dates as number) <= MAX_STEPS;
  if (clock.elapsedDays === 0 || !counted || typeof end !== "number") return dates;
  const elapsed = clock.elapsedDays / DAYS_A_YEAR;
  return [
    ...scheduleTimes(dates as number, end + elapsed, path)
      .slice(0, -1)
      .map((time) => time - elapsed),
    end,
  ];
}

/** The schedule that a `period` stands for when the last payment has a date: whole calendar months, never rolled. */
function scheduleOfPeriod(period: unknown = 1): Schedule | undefined {
  const months = typeof period === "number" ? Math.round(12 * period) : 0;
  // 0.0833 is meant as a month.
  const whole = months > 0 && months <= 1200 && Math.abs(12 * (period as number) - months) < 1e-3;
  return whole ? { frequency: `${months}M`, roll: "none" } : undefined;
}

/** The fields that a dated leg resolves to. Dates are counted back from the last, so any stub comes first. */
function legInYears(written: Fields, inYears: Fields, leg: NonNullable<ProductType["leg"]>, clock: Clock): Fields {
  const path = "product.payments";
  const lastDay = readIsoDate(written[leg.end]);
  const schedule = written.payments ?? (lastDay === undefined ? undefined : scheduleOfPeriod(written.period));
  if (schedule === undefined) return {};
  if (!isRecord(schedule) || ArrayBuffer.isView(schedule)) {
    return { payments: datesInYears(schedule, path, undefined, clock) };
  }
  const rule = parseSchedule(schedule, path, clock.holidays);
  const end = rule.end ?? lastDay;
  if (end === undefined || (lastDay !== undefined && end !== lastDay)) {
    throw invalid(`${path}.end`, schedule.end, `the date of product.${leg.end}`);
  }
  const [endTime, startTime] = [clock.yearsUntil(end, path), (leg.start && inYears[leg.start]) ?? 0];
  // The product's own checks refuse these, or find that it has expired.
  if (typeof startTime !== "number" || !(endTime > startTime) || !(endTime - startTime < 200))
    return { payments: undefined };
  const startDay = clock.today! + startTime * DAYS_A_YEAR;
  const first = rule.start ?? (leg.accruesFromStart ? Math.round(startDay) : undefined);
  if (first !== undefined && first >= end) throw invalid(`${path}.start`, schedule.start, `before ${isoDate(end)}`);

  // A coupon that falls due just before the start may be rolled past it, so a bond looks a month further back.
  const bounds = periodsFrom(end, first ?? Math.floor(startDay) - 31, rule, path).reverse();
  const firstShare = (bounds[1] - (first ?? bounds[0])) / (bounds[1] - bounds[0]);
  bounds[0] = first ?? bounds[0];
  const days = [...new Set(bounds.map((day) => rolled(day, rule)))];
  const { dayCount, tenor } = rule;
  const wholePeriod = tenor.count / (tenor.unit === "months" ? 12 : DAYS_A_YEAR);
  const periods = days
    .slice(1)
    .map((day, i) => ({
      time: clock.yearsUntil(day, path),
      accrual: dayCount ? DAY_COUNTS[dayCount](days[i], day) : wholePeriod * (i === 0 ? firstShare : 1),
    }))
    .filter(({ time }) => time > startTime);
  // Without a day count a bond pays equal coupons, and a swap accrues over the time between its payments.
  const accrued = written.accruals === undefined && written.payments && (dayCount || !leg.accruesFromStart);
  return {
    [leg.end]: periods.at(-1)?.time ?? endTime,
    payments: periods.length > 0 ? periods.map(({ time }) => time) : undefined,
    ...(accrued ? { accruals: periods.map(({ accrual }) => accrual) } : {}),
  };
}

/**
 * The product with every date, tenor and schedule turned into years from today. Past dates come out below 0, and
 * nothing else is checked. Coupons and swap payments that end on a date fall on calendar months.
 */
export function productInYears(product: unknown, clock: Clock): Fields {
  const { type, entry, fields } = lookUpType<ProductType>(PRODUCTS, product, "product");
  let inYears: Fields = { type, ...fields };
  const datesOf = (dates: unknown, path: string): unknown => datesInYears(dates, path, fields.maturity, clock);
  for (const [name, written] of Object.entries(fields)) {
    if (!Object.hasOwn(entry.schema.entries, name) || name === "payments") continue;
    const { unit, kinds } = fieldOf(entry.schema.entries[name]).info;
    if (unit !== "years") continue;
    inYears[name] = kinds.includes("list")
      ? datesOf(written, `product.${name}`)
      : clock.years(written, `product.${name}`);
  }
  inYears = entry.mapNestedDates?.(inYears, datesOf) ?? inYears;
  if (entry.startsToday && clock.elapsedDays > 0) inYears.start ??= clock.years(0, "product.start");
  return entry.leg ? { ...inYears, ...legInYears(fields, inYears, entry.leg, clock) } : inYears;
}
