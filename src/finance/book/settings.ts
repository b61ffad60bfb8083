// The options of `readBook`, checked and joined with those that a JSON book gives itself.
import { invalid } from "../../errors.js";
import { parseOptions } from "../../validation/parse.js";
import { isoDate } from "../market/dates.js";
import { type Book, type BookSettings, type ReadBookOptions, readBookSchema } from "./book.js";
import { readDate } from "./dates.js";

/** Checks the options, and writes the valuation date as YYYY-MM-DD. */
export function parseSettings(options: ReadBookOptions): BookSettings {
  const settings = parseOptions(readBookSchema, options);
  const { valuationDate, dateOrder } = settings;
  if (valuationDate === undefined) return settings;
  const date = readDate(valuationDate.trim(), dateOrder);
  if (date && "day" in date) return { ...settings, valuationDate: isoDate(date.day) };
  throw invalid("valuationDate", valuationDate, "a date that can be read in one way only, such as 2027-01-04");
}

/** Sorts what stands beside a JSON book's trades into how to read them and how to price them. `given` comes first. */
export function settingsWith(
  given: BookSettings,
  beside: Record<string, unknown>,
): { settings: BookSettings; options: Book["options"] } {
  const { valuationDate, ...options } = beside;
  delete options.trades;
  const settings = parseSettings({ ...given, valuationDate: given.valuationDate ?? (valuationDate as string) });
  return { settings, options };
}
