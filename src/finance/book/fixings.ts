// Past fixings from a file: a row for each date and underlying, or a row for each date and a column for each underlying.
import { WasmonteError } from "../../errors.js";
import { isRecord } from "../../validation/fields.js";
import { bareName } from "../../validation/from-text.js";
import { suggestion } from "../../validation/suggest.js";
import type { Market } from "../market/market.js";
import type { FileContent } from "./open-file.js";
import { type FileConventions, Records } from "./records.js";
import { listed } from "./table.js";

const DATE = /^((fixing|trade|observation)?date|day|asof)$/;
const NAME = /^(underlying|name|ticker|symbol|index|asset)$/;
const VALUE = /^(value|fixing|price|close|level|spot|rate)$/;

type Entries = Record<string, { fixings?: Record<string, number> }>;

function columnsLike(pattern: RegExp, header: readonly string[]): number[] {
  return header.flatMap((cell, i) => (pattern.test(bareName(cell)) ? i : []));
}

/** The one column that matches, as a second could be the one meant. */
function soleColumn(pattern: RegExp, what: string, header: readonly string[], name: string): number {
  const found = columnsLike(pattern, header);
  if (found.length === 1) return found[0];
  const columns = found.length > 1 ? `the columns ${listed(found.map((i) => header[i]))}` : "none";
  throw new WasmonteError("invalid-book", `${name} needs one column for the ${what}, but has ${columns}.`);
}

/** The market with a file's fixings added to its underlyings and exchange rates. Messages call the file `name`. */
export async function withFixings(
  market: Market,
  file: FileContent,
  name: string,
  conventions: FileConventions,
): Promise<{ market: Market; notices: string[] }> {
  const needs = 'with a date column. It needs a line such as "date,underlying,value" or "date,AAA,BBB"';
  const score = (cells: string[]): number =>
    columnsLike(DATE, cells).length > 0 ? cells.filter(Boolean).length - 1 : 0;
  const records = await Records.open(file, { name, needs, score }, conventions);
  const { header } = records;
  const dateAt = soleColumn(DATE, "date", header, name);

  const result = structuredClone(market);
  // An underlying hides a currency of the same name.
  const entries = new Map(
    [result.fx, result.underlyings].flatMap((record) => (isRecord(record) ? Object.entries(record as Entries) : [])),
  );
  const isLong = header.some((cell) => NAME.test(bareName(cell)) && !entries.has(cell));
  const nameAt = isLong ? soleColumn(NAME, "underlying", header, name) : -1;
  const valueColumns = isLong
    ? [soleColumn(VALUE, "value", header, name)]
    : header.flatMap((_, i) => (i === dateAt ? [] : i));
  const unknown = new Set<string>();

  records.forEach((row) => {
    const date = records.date(row, dateAt);
    for (const at of valueColumns.filter((i) => row.cells[i])) {
      const underlying = (isLong ? (row.cells[nameAt] ?? "") : header[at]).normalize();
      const entry = entries.get(underlying);
      if (!entry) unknown.add(underlying);
      const value = isRecord(entry) ? records.number(row, at, "amount") : undefined;
      if (value === undefined) continue;
      const known = ((entry!.fixings ??= {})[date] ??= value);
      if (known !== value) records.refuse(row, at, `not the ${known} that ${underlying} already has for ${date}`);
    }
  });

  const hint = [...unknown].map((each) => suggestion(each, [...entries.keys()])).find(Boolean) ?? "";
  const ignored =
    unknown.size > 0 ? [`Ignored the fixings of ${listed(unknown)}, which the market does not have.${hint}`] : [];
  return { market: result, notices: [...records.notices, ...ignored] };
}
