// The options of `readBook`, checked and joined with those that a JSON book gives itself.
import { invalid } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { isoDate } from "../market/dates.js";
import type { Market } from "../market/market.js";
import { type BookSettings, type BookStream, type ReadBookOptions, readBookSchema } from "./book.js";
import { readDate } from "./dates.js";
import { readNumber } from "./numbers.js";

const DEEPEST = 8;

function asIsoDate(written: unknown, name: string, { dateOrder }: BookSettings): string | undefined {
  if (written === undefined) return undefined;
  const date = typeof written === "string" ? readDate(written.trim(), dateOrder) : undefined;
  if (date && "day" in date) return isoDate(date.day);
  throw invalid(name, written, "a date that can be read in one way only, such as 2027-01-04");
}

/** A market with each string such as "4.5%" as its number, as in a book. */
function withPercentages(value: unknown, depth = 0): unknown {
  if (typeof value === "string") return (value.endsWith("%") ? readNumber(value)?.point : undefined) ?? value;
  if (depth === DEEPEST || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => withPercentages(item, depth + 1));
  if (!isRecord(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, withPercentages(part, depth + 1)]));
}

export function parseSettings(options: ReadBookOptions): BookSettings {
  const settings = parseOptions(readBookSchema, options);
  return { ...settings, valuationDate: asIsoDate(settings.valuationDate, "valuationDate", settings) };
}

/**
 * Sorts what stands beside a JSON book's trades into how to read them and how to price them. What the caller gave comes
 * first. The valuation date is the caller's, or else the market's, or else the book's.
 */
export function joinSettings(
  given: BookSettings,
  beside: Record<string, unknown> = {},
): { settings: BookSettings } & Omit<BookStream, "rows"> {
  const { valuationDate: ownDate, market: ownMarket, scripts: ownScripts, ...options } = beside;
  delete options.trades;
  const own = parseSettings({ market: ownMarket, scripts: ownScripts } as ReadBookOptions);
  const joined = { ...given, market: given.market ?? own.market, scripts: { ...own.scripts, ...given.scripts } };
  const marketDate = asIsoDate(joined.market?.valuationDate, "market.valuationDate", given);
  const valuationDate = given.valuationDate ?? marketDate ?? asIsoDate(ownDate, "valuationDate", given);
  const market = joined.market && { ...(withPercentages(joined.market) as Market), valuationDate };
  const isStale = marketDate !== undefined && marketDate !== valuationDate;
  return {
    settings: { ...joined, market, valuationDate },
    options: { ...options, ...(market && { market }) },
    valuationDate,
    notices: isStale ? [`The market is dated ${marketDate}, and is taken as it stands for ${valuationDate}.`] : [],
  };
}
