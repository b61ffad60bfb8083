// A book's columns are the fields of the trades, models and products, so a new one needs nothing here.
import { show, WasmonteError } from "../../errors.js";
import { bareName } from "../../validation/from-text.js";
import { fieldOf, type OptionsSchema } from "../../validation/parse.js";
import { suggestion } from "../../validation/suggest.js";
import { scheduleSchema } from "../market/schedule.js";
import { MODELS } from "../models/models.js";
import { marketTradeSchema } from "../pricing/price.js";
import { PRODUCTS } from "../products/products.js";
import type { BookSettings } from "./book.js";
import { isScheduleField } from "./schedule-cells.js";
import { type NamedScript, namedScripts } from "./scripts.js";

export type SpecOwner = "model" | "product";
export const TYPES: Record<SpecOwner, Record<string, { schema: OptionsSchema }>> = { model: MODELS, product: PRODUCTS };

export interface Column {
  /** The API's name for it. */
  name: string;
  /** Absent for the trade's own columns, such as `id`, `product` and `quantity`. */
  owner?: SpecOwner;
  /** Set if the column gives one part of its field, as `fixings.start` does. */
  part?: string;
  inPercent?: boolean;
  /** Set if the header is another word for the field. It gives way to a column with the field's own name. */
  isSynonym?: boolean;
  /** Set if release 0.1.0 ignored the column. A book with no market may have one of that name for its own notes. */
  isRecent?: boolean;
}

/** `isNumeric` marks a number from a workbook, which has a decimal point whatever the book's text has. */
export type Cell = [column: Column, written: unknown, isNumeric?: boolean];

/** What desks and brokers call the fields. */
const SYNONYMS: Record<string, string[]> = {
  id: ["trade id"],
  quantity: ["qty", "contracts"],
  side: ["action", "buy/sell", "b/s", "long/short", "direction"],
  multiplier: ["contract multiplier", "contract size", "lot size"],
  underlying: ["underlyings", "underlier"],
  currency: ["ccy"],
  right: ["call/put", "put/call", "c/p"],
  strike: ["strike price"],
  maturity: ["maturity date", "expiry", "expiry date", "expiration", "expiration date"],
  spot: ["spot price"],
  rate: ["interest rate", "risk-free rate"],
  dividend: ["dividend yield", "div yield"],
};

const FIRST_RELEASE_FIELDS = new Set(
  `spot rate dividend volatility correlation v0 kappa theta xi rho jumpIntensity jumpMean jumpSd nu beta displacement
  parameters states initial drift diffusion assets scheme forwards tenors hump decorrelation factors swaptionVolatilities
  right strike maturity payout fixings pastFixings average knock barrier monitoring knocked rebate rebateAt pastExtreme
  of weights exercises payoff constants coupon period notional end firstExercise`.split(/\s+/),
);

/** "Volatility (%)" and "Maturity [years]". */
const UNIT_SUFFIX = /[([]?(?:in)?(?:(%)|years)[)\]]?$/;
const TAG = /^tags?[\s.:_]+(\S.*)$/i;
const NAMED_NUMBER = /^(constants|state)\s*[.:]\s*(\w+)/i;
const MOST_NAMED = 20;
const MOST_REMEMBERED = 10_000;

/** "Fixings Start", "fixings.start" and "fixings_start" are one header, and so are "Buy/Sell" and "BuySell". */
function keyOf(header: string): string {
  return bareName(header).replace(/[./]/g, "");
}

function labelOf({ name, part }: Column): string {
  return part === undefined ? name : `${name}.${part}`;
}

export function isSide(column: Column | undefined): boolean {
  return column?.name === "side" && !column.owner;
}

let known: Map<string, Column> | undefined;

function knownColumns(): Map<string, Column> {
  if (known) return known;
  const columns: Column[] = [...Object.keys(marketTradeSchema.entries), "side", "multiplier"].map((name) => ({ name }));
  for (const owner of ["model", "product"] as const) {
    for (const [name, entry] of Object.values(TYPES[owner]).flatMap(({ schema }) => Object.entries(schema.entries))) {
      const parts = owner === "product" && isScheduleField(fieldOf(entry)) ? scheduleSchema.entries : {};
      columns.push(
        { name, owner, isRecent: !FIRST_RELEASE_FIELDS.has(name) },
        ...Object.keys(parts).map((part) => ({ name, owner, part })),
      );
    }
  }
  known = new Map(columns.map((column) => [keyOf(labelOf(column)), column]));
  for (const [name, words] of Object.entries(SYNONYMS)) {
    const synonym = { ...known.get(name)!, isSynonym: true };
    for (const key of words.map(keyOf)) if (!known.has(key)) known.set(key, synonym);
  }
  return known;
}

/** Finds what the headers of one book stand for. */
export class ColumnNames {
  /** A JSON book repeats its names in every trade. */
  private readonly remembered = new Map<string, Column | undefined>();

  readonly scripts: NamedScript[];

  constructor(private readonly settings: BookSettings) {
    this.scripts = namedScripts(settings.scripts);
  }

  /** The column that a header names, whatever its letter case and spacing. */
  columnNamed(header: string): Column | undefined {
    const { remembered } = this;
    if (remembered.size > MOST_REMEMBERED) remembered.clear();
    if (!remembered.has(header)) remembered.set(header, this.lookUp(header));
    return remembered.get(header);
  }

  /** The column of each header. Two headers for one column are refused, as either could be the one meant. */
  columnsOf(headers: readonly string[]): (Column | undefined)[] {
    const columns = headers.map((header) => this.columnNamed(header));
    const named = new Set(columns.flatMap((column) => (column && !column.isSynonym ? labelOf(column) : [])));
    const seen = new Map<string, string>();
    return columns.map((column, i) => {
      // The cells show which of several columns says buy or sell.
      if (!column || isSide(column)) return column;
      if (column.isSynonym && named.has(column.name)) return undefined;
      const label = labelOf(column);
      if (seen.has(label)) {
        const message = `The columns ${show(seen.get(label))} and ${show(headers[i])} both give ${label}. Remove or rename one.`;
        throw new WasmonteError("invalid-book", message, { field: label });
      }
      seen.set(label, headers[i]);
      return column;
    });
  }

  /** A notice for each column that is not read, so that a misspelt one is never silently left at its default. */
  ignored(headers: Iterable<string>): string[] {
    const names = [...[...knownColumns().values()].map(labelOf), ...this.scripts.flatMap(({ constants }) => constants)];
    const ignored = [...new Set(headers)];
    const hints = ignored.map((header) => (this.columnNamed(header) ? "" : suggestion(header, names)));
    const notices = ignored.map(
      (header, i) => `Ignored the column ${show(header)}, ${this.whyIgnored(header)}.${hints[i]}`,
    );
    const named = notices.filter((_, i) => i < MOST_NAMED || hints[i] !== "");
    return named.length < notices.length ? [...named, `Ignored ${notices.length - named.length} more columns.`] : named;
  }

  private whyIgnored(header: string): string {
    const column = this.columnNamed(header);
    if (!column) return "which is no field of a trade";
    return isSide(column) ? "as none of its cells says buy or sell" : `as another gives ${column.name}`;
  }

  /** A script's constant has a column under its own name, unless a field has that name. */
  private fieldColumn(header: string, key: string): Column | undefined {
    const [, name, part] = NAMED_NUMBER.exec(header) ?? [];
    if (name !== undefined) return { name: name.toLowerCase(), owner: "product", part };
    const field = knownColumns().get(key);
    const constant = this.scripts.map((script) => script.constantNamed(key)).find(Boolean);
    return constant === undefined || (field && !field.isSynonym)
      ? field
      : { name: "constants", owner: "product", part: constant };
  }

  private lookUp(header: string): Column | undefined {
    const key = keyOf(header);
    const suffix = UNIT_SUFFIX.exec(key);
    const column = this.fieldColumn(header, key) ?? (suffix && this.fieldColumn(header, key.slice(0, suffix.index)));
    if (column) return suffix?.[1] ? { ...column, inPercent: true } : column;
    const written = TAG.exec(header)?.[1];
    const tag = this.settings.tags?.find((name) => keyOf(name) === keyOf(written ?? header)) ?? written;
    return tag === undefined ? undefined : { name: "tags", part: tag };
  }
}
