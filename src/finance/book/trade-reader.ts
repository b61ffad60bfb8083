// Named values to a trade, for CSV rows and JSON objects alike.
import type { ObjectEntries } from "valibot";
import { show, WasmonteError } from "../../errors.js";
import { pow } from "../../numerics/elementary.js";
import { type Field, isRecord, oneOf, real, withUnit } from "../../validation/fields.js";
import { bareName, fromText, opensJson } from "../../validation/from-text.js";
import { fieldOf, lookUpType, parseValue } from "../../validation/parse.js";
import { suggestion } from "../../validation/suggest.js";
import { Clock } from "../market/clock.js";
import { readIsoDate } from "../market/dates.js";
import { amountField, volatilityField } from "../market/fields.js";
import { type MarketTrade, marketTradeSchema, type Trade } from "../pricing/price.js";
import { productInYears } from "../products/dated.js";
import type { BookRow, BookSettings } from "./book.js";
import { type Cell, type ColumnNames, isSide, type SpecOwner, TYPES } from "./columns.js";
import { checkVolatilities, noMarket, readTags, readUnderlying, twoModels } from "./market-cells.js";
import { signedQuantity } from "./position.js";
import { isScheduleField, readSchedule } from "./schedule-cells.js";
import { type Destination, isPlaceholder, readValue } from "./values.js";

type Fields = Record<string, unknown>;

/** A comma that could be a decimal mark or a thousands separator. */
const COMMA_IN_NUMBER = /(?<![\d.])\d+,(\d+(?![\d.])|\d{3}\.)/;
const MULTIPLIER = withUnit("amount", real({ above: 0, max: 1e15 }));
const NEEDS_MARKET = {
  underlying: 'Ignored the column "underlying", which needs a market (--market).',
  currency: 'Ignored the column "currency", which needs a market (--market). The total converts nothing.',
};
/** The units of the fields that are lists or objects with no unit of their own. */
const NESTED_UNITS: Record<string, Destination["unit"]> = { dividends: "amount", impliedVolatility: "volatility" };
const DEFAULT_MODEL = "black-scholes";

export function isBlank(written: unknown): boolean {
  return written === undefined || written === null || (typeof written === "string" && written.trim() === "");
}

function hasDates(value: unknown): boolean {
  return Array.isArray(value) ? value.some(hasDates) : isRecord(value) || readIsoDate(value) !== undefined;
}

/** Reads the trades of one book, which share their conventions. */
export class TradeReader {
  /** Each is given once, however many rows cause it. */
  readonly notices = new Set<string>();
  private readonly typeNames = {
    model: oneOf(Object.keys(TYPES.model)).info,
    product: oneOf(Object.keys(TYPES.product)).info,
  };
  private readonly numericConventions: BookSettings;
  private readonly clock: Clock;
  private readonly tagNames = new Set<string>();

  constructor(
    private readonly conventions: BookSettings,
    private readonly names: ColumnNames,
  ) {
    this.numericConventions = { ...conventions, decimal: "point" };
    this.clock = new Clock(conventions.valuationDate);
  }

  /** The row for some cells, none of them blank, or for the error that finding or reading them throws. */
  row(id: string, line: number, findCells: () => Cell[]): BookRow<Trade | MarketTrade> {
    const labels: Fields = {};
    try {
      return { id, line, trade: this.trade(id, findCells(), labels) };
    } catch (error) {
      if (!(error instanceof WasmonteError)) throw error;
      return { id, line, error, ...labels };
    }
  }

  /** The product that some cells describe. */
  product(cells: readonly Cell[]): Fields {
    return this.inYears(this.spec("product", cells));
  }

  /** Notices of the tags that were asked for and that no row has. */
  get missingTags(): string[] {
    const missing = (this.conventions.tags ?? []).filter((tag) => !this.tagNames.has(tag));
    return missing.map((tag) => `No row has the tag ${show(tag)}.`);
  }

  /** Puts the tags and the underlying in `labels` first, so that even a row that fails has its groups. */
  private trade(id: string, cells: readonly Cell[], labels: Fields): Trade | MarketTrade {
    const { market } = this.conventions;
    const tags = readTags(cells);
    if (tags) for (const name in (labels.tags = tags)) this.tagNames.add(name);
    const written = cells.find(([{ name }, value]) => name === "underlying" && !isPlaceholder(value))?.[1];
    const modelCell = cells.find(([{ name, owner }, value]) => (owner ?? name) === "model" && !isPlaceholder(value));
    if (written !== undefined && !market && !modelCell) throw noMarket(written);
    if (written !== undefined && market) {
      labels.underlying = readUnderlying(written, market);
      if (modelCell) throw twoModels(modelCell);
      checkVolatilities(labels.underlying, this.conventions);
    }
    // With a market and nothing to say what moves, the product may still need only a curve.
    const model = labels.underlying === undefined && (modelCell || !market) && { model: this.spec("model", cells) };
    const trade: Fields = { id, ...model, product: this.product(cells), ...labels };
    const sides: unknown[] = [];
    let multiplier: unknown;
    for (const cell of cells) {
      const [column, written] = cell;
      const { name, owner } = column;
      if (owner || name === "model" || name === "tags" || name in trade) continue;
      if (!market && (name === "underlying" || name === "currency")) this.notices.add(NEEDS_MARKET[name]);
      else if (name === "underlying") continue;
      else if (isSide(column)) sides.push(...(isPlaceholder(written) ? [] : [written]));
      else if (name === "multiplier") multiplier = this.value(cell, name, MULTIPLIER);
      else this.fill(trade, name, fieldOf(marketTradeSchema.entries[name as "quantity"]), cell);
    }
    if (sides.length > 0 || multiplier !== undefined) {
      const count = parseValue(amountField, trade.quantity ?? 1, "quantity");
      trade.quantity = signedQuantity(count, sides, parseValue(MULTIPLIER, multiplier ?? 1, "multiplier"));
    }
    // Pricing checks the trade.
    return trade as unknown as Trade;
  }

  /** Only a market has the fixings that past dates need. */
  private get productDates(): Destination["dates"] {
    return this.conventions.market ? "any" : "future";
  }

  private destination([{ inPercent }, , isNumeric]: Cell, path: string, unit: Destination["unit"]): Destination {
    const conventions = isNumeric ? this.numericConventions : this.conventions;
    return { path, unit, inPercent, conventions, dates: path.startsWith("product.") ? this.productDates : undefined };
  }

  /** What a cell gives its field, or nothing if it is a placeholder. */
  private value(cell: Cell, path: string, { info }: Field<unknown>): unknown {
    const [{ name }, written] = cell;
    if (isPlaceholder(written) && !info.choices?.includes(bareName(written as string))) {
      this.notices.add(`Took ${show(written)} in the column "${name}" to be an empty cell.`);
      return undefined;
    }
    if (typeof written === "string" && info.unit) this.checkCommas(written, path);
    return readValue(written, info, this.destination(cell, path, info.unit ?? NESTED_UNITS[name]));
  }

  private fill(into: Fields, path: string, field: Field<unknown>, cell: Cell): void {
    const value = this.value(cell, path, field);
    if (value !== undefined) into[cell[0].name] = value;
  }

  /** A product with its dates counted from the valuation date, unless a market will do that. Coupons that end on a date fall on calendar months. */
  private inYears(product: Fields): Fields {
    const { entries } = TYPES.product[product.type as string].schema;
    const times = Object.keys(product).filter((name) => entries[name] && fieldOf(entries[name]).info.unit === "years");
    if (!times.some((name) => hasDates(product[name]))) return product;
    for (const name of typeof product.maturity === "string" ? times : []) {
      const count = product[name];
      if (!isScheduleField(fieldOf(entries[name])) || typeof count !== "number" || count < 2) continue;
      this.notices.add(
        `product.${name} is a count, and the maturity is a date. Such dates are spaced anew from each valuation date, so the contract changes from day to day. List the dates, or give the columns ${name}.start and ${name}.frequency.`,
      );
    }
    return this.conventions.market ? product : productInYears(product, this.clock);
  }

  /** A list is JSON, whose commas part its entries. But in [101,5] one may have been meant as a decimal mark. */
  private checkCommas(written: string, path: string): void {
    const bare = opensJson(written.trimStart()) ? written.replace(/"[^"]*"/g, '""') : "";
    if (!COMMA_IN_NUMBER.test(bare)) return;
    const remedy = 'In a list, write 101.5 or "101,5", and put a space after the comma between entries.';
    if (/\d, +-?\d/.test(bare)) {
      const message = `${path} is ${show(written)}, which is ambiguous: some commas may be inside its numbers. ${remedy}`;
      throw new WasmonteError("invalid-book", message, { field: path });
    }
    if (this.conventions.decimal === "comma")
      this.notices.add(`Took every comma in ${path} to part two entries. ${remedy}`);
  }

  /** Its volatility is a lognormal one only once it is scaled by the spot. */
  private checkCevVolatility({ spot, beta }: Record<string, unknown>, cells: readonly Cell[]): void {
    const cell = cells.find(([{ name }]) => name === "volatility");
    if (!cell || typeof spot !== "number" || typeof beta !== "number" || !(spot > 0 && beta <= 1)) return;
    const target = { ...this.destination(cell, "model.volatility", "volatility"), scale: pow(spot, beta - 1) };
    readValue(cell[1], volatilityField.info, target);
  }

  /** Whether a cell is the book's own note, as "Start" or "Dividends" may be: it fits no field of its row's. */
  private isNote(cell: Cell, path: string, entry: ObjectEntries[string] | undefined): boolean {
    let reason = "that have no such field";
    try {
      if (entry && !("wrapped" in entry)) return false;
      const value = entry && this.value(cell, path, fieldOf(entry));
      if (entry && (value === undefined || (path.startsWith("product.") && hasDates(value)))) return false;
      if (entry && fieldOf(entry).accepts(value)) return false;
      if (entry) reason = `where it is not ${fieldOf(entry).info.expected}`;
    } catch (error) {
      if (!(error instanceof WasmonteError)) throw error;
      reason = "where it cannot be read, or is a past date, which needs a market";
    }
    this.notices.add(`Ignored the column "${cell[0].name}" in rows ${reason}.`);
    return true;
  }

  private spec(owner: SpecOwner, row: readonly Cell[]): Record<string, unknown> {
    let named = row.find(([{ name }]) => name === owner)?.[1];
    const cells = row.filter(([column]) => column.owner === owner);
    if (isRecord(named)) {
      const entries = Object.entries(named).filter(([, written]) => !isBlank(written));
      named = entries.find(([name]) => bareName(name) === "type")?.[1];
      for (const [name, written] of entries) {
        if (bareName(name) !== "type")
          cells.push([{ name, ...this.names.columnNamed(name), isRecent: false }, written]);
      }
    }
    if (owner === "model" && (named === undefined || isPlaceholder(named))) named = DEFAULT_MODEL;
    const type = typeof named === "string" ? fromText(named.trim(), this.typeNames[owner]) : named;
    const { entries } = lookUpType(TYPES[owner], { type }, owner).entry.schema;

    const spec: Record<string, unknown> = { type };
    const schedules = new Map<string, Fields>();
    for (const cell of cells) {
      const [{ name, part, isRecent }, written] = cell;
      const path = `${owner}.${name}`;
      if (isRecent && !this.conventions.market && this.isNote(cell, path, entries[name])) continue;
      if (part !== undefined && isPlaceholder(written)) continue;
      if (Object.hasOwn(spec, name) && !(part !== undefined && schedules.has(name)))
        throw new WasmonteError("invalid-book", `${path} is given twice.`, { field: path });
      if (!Object.hasOwn(entries, name)) {
        if (isPlaceholder(written)) continue;
        const remedy = suggestion(name, Object.keys(entries)) || " Leave it empty.";
        const message = `${show(name)} is ${show(written)}, but a ${owner} of type "${type}" has no such field.${remedy}`;
        throw new WasmonteError("unknown-field", message, { field: path });
      }
      if (part === undefined) this.fill(spec, path, fieldOf(entries[name]), cell);
      else schedules.set(name, (spec[name] = { ...schedules.get(name), [part]: written }));
    }
    for (const name of owner === "product" ? Object.keys(spec) : []) {
      const schedule = spec[name];
      if (!isRecord(schedule) || !isScheduleField(fieldOf(entries[name]))) continue;
      spec[name] = readSchedule(schedule, {
        path: `product.${name}`,
        unit: "years",
        conventions: this.conventions,
        dates: this.productDates,
      });
    }
    if (type === "cev") this.checkCevVolatility(spec, cells);
    return spec;
  }
}
