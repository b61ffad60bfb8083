// A book's columns are the fields of the models and products, so a new one needs nothing here.
import { show, WasmonteError } from "../../errors.js";
import { bareName } from "../../validation/from-text.js";
import type { OptionsSchema } from "../../validation/parse.js";
import { suggestion } from "../../validation/suggest.js";
import { MODELS } from "../models/models.js";
import { tradeSchema } from "../pricing/price.js";
import { PRODUCTS } from "../products/products.js";

export type Owner = "model" | "product";
export const TYPES: Record<Owner, Record<string, { schema: OptionsSchema }>> = { model: MODELS, product: PRODUCTS };

export interface Column {
  /** The API's name for it. */
  name: string;
  /** Absent for the trade's own columns, such as `id`, `product` and `quantity`. */
  owner?: Owner;
  inPercent: boolean;
}

/** "Volatility (%)" and "Maturity [years]". */
const UNIT_SUFFIX = /[([]?(?:in)?(?:(%)|years)[)\]]?$/;
const MOST_NAMED = 20;

let known: Map<string, Column> | undefined;

function knownColumns(): Map<string, Column> {
  if (known) return known;
  const columns: Omit<Column, "inPercent">[] = Object.keys(tradeSchema.entries).map((name) => ({ name }));
  for (const owner of ["model", "product"] as const) {
    for (const { schema } of Object.values(TYPES[owner])) {
      columns.push(...Object.keys(schema.entries).map((name) => ({ name, owner })));
    }
  }
  return (known = new Map(columns.map((column) => [bareName(column.name), { ...column, inPercent: false }])));
}

/** The column that a header names, whatever its letter case and spacing. */
export function columnNamed(header: string): Column | undefined {
  const name = bareName(header);
  const suffix = UNIT_SUFFIX.exec(name);
  const column = knownColumns().get(name) ?? (suffix ? knownColumns().get(name.slice(0, suffix.index)) : undefined);
  return column && suffix?.[1] ? { ...column, inPercent: true } : column;
}

/** The column of each header. Two headers for one column are refused, as either could be the one meant. */
export function columnsOf(headers: readonly string[]): (Column | undefined)[] {
  const seen = new Map<string, string>();
  return headers.map((header) => {
    const column = columnNamed(header);
    if (column && seen.has(column.name)) {
      const message = `The columns ${show(seen.get(column.name))} and ${show(header)} both give ${column.name}. Remove or rename one.`;
      throw new WasmonteError("invalid-book", message, { field: column.name });
    }
    if (column) seen.set(column.name, header);
    return column;
  });
}

/** A notice for each column that is no field, so that a misspelt one is never silently left at its default. */
export function ignoredColumns(headers: Iterable<string>): string[] {
  const names = [...knownColumns().values()].map(({ name }) => name);
  const ignored = [...new Set(headers)];
  const hints = ignored.map((header) => suggestion(header, names));
  const notices = ignored.map(
    (header, i) => `Ignored the column ${show(header)}, which is no field of a trade.${hints[i]}`,
  );
  const named = notices.filter((_, i) => i < MOST_NAMED || hints[i] !== "");
  return named.length < notices.length ? [...named, `Ignored ${notices.length - named.length} more columns.`] : named;
}
