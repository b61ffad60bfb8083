// The cells that tie a row to a market, and those that label it.
import { invalid, show, WasmonteError } from "../../errors.js";
import { isRecord, nested } from "../../validation/fields.js";
import { fromText, opensJson } from "../../validation/from-text.js";
import { volatilityField } from "../market/fields.js";
import { entryPath, type Market } from "../market/market.js";
import type { Tags } from "../pricing/results.js";
import type { BookSettings } from "./book.js";
import type { Cell } from "./columns.js";
import { readValue } from "./values.js";

/** A name, or several: as JSON, or typed as `AAA; BBB`. A name in the market may itself hold a comma. */
export function readUnderlying(written: unknown, market: Market | undefined): unknown {
  // A ticker may be all digits.
  if (typeof written === "number") return String(written);
  if (typeof written !== "string" || Object.hasOwn(market?.underlyings ?? {}, written)) return written;
  const names = written
    .replace(/^\[(.*)\]$/s, "$1")
    .split(/[,;|]/)
    .map((name) => name.trim().replace(/^"(.*)"$/, "$1"));
  return names.length > 1 || opensJson(written) ? names : names[0];
}

/** A market's volatilities are held to the rule of a book's: 20 may be 20% that lost its sign. */
export function checkVolatilities(underlying: unknown, conventions: BookSettings): void {
  for (const name of [underlying].flat().map(String)) {
    for (const record of ["underlyings", "fx"] as const) {
      const volatility: unknown = conventions.market?.[record]?.[name]?.volatility;
      const values = isRecord(volatility) ? volatility.values : volatility;
      const path = `${entryPath(`market.${record}`, name)}.volatility`;
      if (values !== undefined) readValue(values, volatilityField.info, { path, unit: "volatility", conventions });
    }
  }
}

export function noMarket(underlying: unknown): WasmonteError {
  const message = `underlying is ${show(underlying)}, but there is no market to look it up in. Set market (--market).`;
  return new WasmonteError("invalid-book", message, { field: "market" });
}

export function twoModels([{ name }, written]: Cell): WasmonteError {
  return invalid(name, written, "empty in a row whose underlying is in the market", "invalid-book");
}

/** The tags of a row: a column for each, or an object. A column of plain text that is called "tags" is one tag. */
export function readTags(cells: readonly Cell[]): Tags | undefined {
  const entries: [string, unknown][] = [];
  for (const [{ name, part }, written] of cells) {
    if (name !== "tags") continue;
    const value = typeof written === "string" && part === undefined ? fromText(written, nested("").info) : written;
    entries.push(
      ...(isRecord(value) && part === undefined
        ? Object.entries(value)
        : [[part ?? name, written] as [string, unknown]]),
    );
  }
  const asText = (value: unknown): string => (typeof value === "object" ? JSON.stringify(value) : String(value));
  const filled = entries.flatMap(([name, value]) => (value === null ? [] : [[name, asText(value).normalize()]]));
  return filled.length > 0 ? Object.fromEntries(filled) : undefined;
}
