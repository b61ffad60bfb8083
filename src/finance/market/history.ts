// The past values of a trade's underlyings.
import { invalid, show, WasmonteError } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import { parseValue } from "../../validation/parse.js";
import { DAYS_A_YEAR, isoDate, readIsoDate } from "./dates.js";
import { amountField, priceField } from "./fields.js";
import type { MarketData } from "./market.js";
import { businessDays, daySet } from "./schedule.js";

/** What a product reads of the past. Times are in years from today, and below 0. A missing fixing is refused. */
export interface History {
  /** How many underlyings the trade has. */
  assets: number;
  /** The time of the valuation date, which is below 0 once a scenario has let days pass. */
  valuationTime: number;
  /** An underlying's fixing on the day of `time`. */
  fixing(time: number, asset: number): number;
  /** Its fixings from the day of `start` until the day before `end` (default: today), in order. Every business day must have one. */
  fixingsSince(start: number, asset: number, end?: number): Iterable<number>;
  /** What 1 grows to on a scenario's curve, over a period that starts on one of the days that it lets pass. */
  growth?(start: number, end: number): number | undefined;
}

/** The simple rate for a period that has begun: its fixing, or its forward rate if a scenario let that day pass. */
export function periodRate(history: History, start: number, end: number, accrual: number): number {
  const growth = history.growth?.(start, end);
  return growth === undefined ? history.fixing(start, 0) : (growth - 1) / accrual;
}

/** The history of these underlyings. On the days that a scenario lets pass, each is fixed at its spot. */
export function historyOf(market: MarketData, names: readonly string[]): History {
  const { today, elapsedDays, holidays: marketHolidays } = market.clock;

  function dayOf(time: number): number {
    if (names.length === 0) {
      const message =
        "This trade has past dates, which need fixings. Name an underlying of the market, in place of the model.";
      throw new WasmonteError("invalid-argument", message, { field: "underlying" });
    }
    // Without a valuation date only the days of a scenario have fixings, and they need no names.
    const day = (today ?? 0) + Math.min(Math.round(time * DAYS_A_YEAR), -1);
    if (today !== undefined || day >= -elapsedDays) return day;
    throw invalid("market.valuationDate", today, "a date, so that past fixings can be looked up");
  }

  function fixingOn(day: number, asset: number, remedy = ""): number {
    const { fixings = {}, model, spot: own, path } = market.underlying(names[asset]);
    const spot = own ?? (isRecord(model) ? model.spot : undefined);
    const date = isoDate(day);
    const field = `${path}.fixings.${date}`;
    if (day >= (today ?? 0) - elapsedDays && typeof spot === "number") return spot;
    if (Object.hasOwn(fixings, date)) return parseValue(model ? amountField : priceField, fixings[date], field);
    const misspelt = Object.keys(fixings).find((key) => readIsoDate(key) === undefined);
    const hint = misspelt === undefined ? remedy : `, with its date as YYYY-MM-DD rather than as ${show(misspelt)}`;
    const message = `${show(names[asset])} has no fixing on ${date}. Add it to ${path}.fixings${hint}.`;
    throw new WasmonteError("invalid-argument", message, { field });
  }

  return {
    assets: names.length,
    valuationTime: -elapsedDays / DAYS_A_YEAR,
    fixing: (time, asset) => fixingOn(dayOf(time), asset),
    *fixingsSince(start, asset, end) {
      const first = dayOf(start);
      const { fixings = {}, holidays } = market.underlying(names[asset]);
      const isBusinessDay = businessDays(holidays ? daySet(holidays) : marketHolidays);
      for (let day = first; day < (end === undefined ? (today ?? 0) : dayOf(end)); day++) {
        if (isBusinessDay(day) || Object.hasOwn(fixings, isoDate(day))) {
          yield fixingOn(day, asset, ", or the date to the holidays of the underlying or the market");
        }
      }
    },
  };
}
