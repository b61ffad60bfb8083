// The share of a year over which interest accrues between two dates (ISDA 2006 Definitions, section 4.16).
import { calendarDate, dayNumber } from "./dates.js";

/** Every month has 30 days. The bond basis keeps a 31st at the end unless the period starts on a 30th or 31st. */
function thirty360(from: number, to: number, european: boolean): number {
  const [start, end] = [calendarDate(from), calendarDate(to)];
  const firstDay = Math.min(start.day, 30);
  const lastDay = european || firstDay === 30 ? Math.min(end.day, 30) : end.day;
  return (360 * (end.year - start.year) + 30 * (end.month - start.month) + lastDay - firstDay) / 360;
}

/** Each day counts as a share of its own calendar year. */
function actualActual(from: number, to: number): number {
  const [start, end] = [from, to].map((day) => {
    const { year } = calendarDate(day);
    const newYear = dayNumber(year, 1, 1);
    return { year, share: (day - newYear) / (dayNumber(year + 1, 1, 1) - newYear) };
  });
  return end.year - start.year + (end.share - start.share);
}

/** The year fraction between two day numbers, by the convention's name. */
export const DAY_COUNTS = {
  "act/365": (from: number, to: number): number => (to - from) / 365,
  "act/360": (from: number, to: number): number => (to - from) / 360,
  "act/act": actualActual,
  "30/360": (from: number, to: number): number => thirty360(from, to, false),
  "30e/360": (from: number, to: number): number => thirty360(from, to, true),
};

/** The name of a day count convention. */
export type DayCount = keyof typeof DAY_COUNTS;
