// Cells to a model or a product, for CSV rows and JSON objects alike.
import type { ObjectEntries } from "valibot";
import { show, WasmonteError } from "../../errors.js";
import { pow } from "../../numerics/elementary.js";
import { type Field, isRecord, oneOf, real } from "../../validation/fields.js";
import { bareName, fromText, opensJson } from "../../validation/from-text.js";
import { fieldOf, lookUpType } from "../../validation/parse.js";
import { suggestion } from "../../validation/suggest.js";
import { Clock } from "../market/clock.js";
import { readIsoDate } from "../market/dates.js";
import { volatilityField } from "../market/fields.js";
import { productInYears } from "../products/dated.js";
import type { BookSettings } from "./book.js";
import { type Cell, type ColumnNames, type SpecOwner, TYPES } from "./columns.js";
import { isScheduleField, readSchedule } from "./schedule-cells.js";
import type { NamedScript } from "./scripts.js";
import { type Destination, isBlank, isPlaceholder, readValue } from "./values.js";

type Fields = Record<string, unknown>;

/** A comma that could be a decimal mark or a thousands separator. */
const COMMA_IN_NUMBER = /(?<![\d.])\d+,(\d+(?![\d.])|\d{3}\.)/;
/** The units of the fields that are lists or objects with no unit of their own. */
const NESTED_UNITS: Record<string, Destination["unit"]> = { dividends: "amount", impliedVolatility: "volatility" };
const DEFAULT_MODEL = "black-scholes";
const CONSTANT = real();

function hasDates(value: unknown): boolean {
  return Array.isArray(value) ? value.some(hasDates) : isRecord(value) || readIsoDate(value) !== undefined;
}

/** A cell of a scripted row, where a column such as `strike` may be one of the script's constants. */
function asConstant(cell: Cell, script: NamedScript): Cell {
  const [column, ...rest] = cell;
  const part = script.constantNamed(column.name === "constants" ? (column.part ?? "") : column.name);
  if (part === undefined && column.name === "constants" && column.part !== undefined && !isPlaceholder(cell[1])) {
    const message = `${show(column.part)} is ${show(cell[1])}, but the script ${show(script.name)} has no such constant. Leave it empty.`;
    throw new WasmonteError("unknown-field", message, { field: `product.constants.${column.part}` });
  }
  return part === undefined ? cell : [{ ...column, name: "constants", part, isRecent: false }, ...rest];
}

/** Reads the models and products of one file, which share their conventions. */
export class SpecReader {
  /** Each is given once, however many rows cause it. */
  readonly notices = new Set<string>();
  private readonly types: Record<SpecOwner, Record<string, ObjectEntries>>;
  private readonly typeNames: Record<SpecOwner, Field<string>>;
  private readonly numericConventions: BookSettings;
  private readonly clock: Clock;

  constructor(
    private readonly conventions: BookSettings,
    private readonly names: ColumnNames,
  ) {
    const entriesOf = (owner: SpecOwner): Record<string, ObjectEntries> =>
      Object.fromEntries(Object.entries(TYPES[owner]).map(([type, { schema }]) => [type, schema.entries]));
    const scripted = Object.fromEntries(names.scripts.map(({ name, entries }) => [name, entries]));
    this.types = { model: entriesOf("model"), product: { ...entriesOf("product"), ...scripted } };
    this.typeNames = { model: oneOf(Object.keys(this.types.model)), product: oneOf(Object.keys(this.types.product)) };
    this.numericConventions = { ...conventions, decimal: "point" };
    this.clock = new Clock(conventions.valuationDate);
  }

  model(row: readonly Cell[]): Fields {
    const { type, cells } = this.typeAndCells("model", row);
    const model = this.spec("model", type, cells);
    if (type === "cev") this.checkCevVolatility(model, cells);
    return model;
  }

  /** Without a market its dates are counted from the valuation date. Coupons that end on a date fall on calendar months. */
  product(row: readonly Cell[]): Fields {
    const { type, cells } = this.typeAndCells("product", row);
    const entries = this.types.product[type];
    const script = this.names.scripts.find(({ name }) => name === type);
    const fields = this.spec("product", type, script ? cells.map((cell) => asConstant(cell, script)) : cells);
    const times = Object.keys(fields).filter((name) => entries[name] && fieldOf(entries[name]).info.unit === "years");
    const product = script?.productOf(fields) ?? fields;
    if (typeof product.maturity === "string") {
      // A script's counts stay put if it has a start.
      const events = product.start === undefined && Array.isArray(product.events) ? product.events : [];
      if (events.some((event) => event?.on > 1)) this.noteCount("events[].on", "Give a start");
      for (const name of product.type === "script" ? [] : times) {
        if (!isScheduleField(fieldOf(entries[name])) || !(typeof fields[name] === "number" && fields[name] > 1))
          continue;
        this.noteCount(name, `List the dates, or give the columns ${name}.start and ${name}.frequency`);
      }
    }
    const isDated = product.type === "script" || times.some((name) => hasDates(fields[name]));
    return isDated && !this.conventions.market ? productInYears(product, this.clock) : product;
  }

  /** What a cell gives its field, or nothing if it is a placeholder. */
  value(cell: Cell, path: string, { info }: Field<unknown>): unknown {
    const [{ name, part }, written] = cell;
    if (isPlaceholder(written) && !info.choices?.includes(bareName(written as string))) {
      this.notices.add(`Took ${show(written)} in the column "${part ?? name}" to be an empty cell.`);
      return undefined;
    }
    if (typeof written === "string" && info.unit) this.checkCommas(written, path);
    return readValue(written, info, this.destination(cell, path, info.unit ?? NESTED_UNITS[name]));
  }

  private noteCount(name: string, remedy: string): void {
    const effect = "Such dates are spaced anew from each valuation date, so the contract changes from day to day";
    this.notices.add(`product.${name} is a count, and the maturity is a date. ${effect}. ${remedy}.`);
  }

  private destination([{ inPercent }, , isNumeric]: Cell, path: string, unit: Destination["unit"]): Destination {
    const conventions = isNumeric ? this.numericConventions : this.conventions;
    // Only a market has the fixings that past dates need.
    const dates = path.startsWith("product.") ? (conventions.market ? "any" : "future") : undefined;
    return { path, unit, inPercent, conventions, dates };
  }

  /** The type that a row names, and the cells of its fields, which in JSON may be in an object of their own. */
  private typeAndCells(owner: SpecOwner, row: readonly Cell[]): { type: string; cells: Cell[] } {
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
    const type = typeof named === "string" ? fromText(named.trim(), this.typeNames[owner].info) : named;
    return { type: lookUpType(this.types[owner], { type }, owner).type, cells };
  }

  private spec(owner: SpecOwner, type: string, cells: readonly Cell[]): Fields {
    const entries = this.types[owner][type];
    const spec: Fields = { type };
    const inParts = new Set<string>();
    for (const cell of cells) {
      const [{ name, part, isRecent }, written] = cell;
      const path = `${owner}.${name}`;
      if (isRecent && !this.conventions.market && this.isNote(cell, path, entries[name])) continue;
      if (!Object.hasOwn(entries, name)) {
        if (isPlaceholder(written)) continue;
        const column = name === "constants" && part ? part : name;
        const remedy = suggestion(column, Object.keys(entries)) || " Leave it empty.";
        const message = `${show(column)} is ${show(written)}, but a ${owner} of type "${type}" has no such field.${remedy}`;
        throw new WasmonteError("unknown-field", message, { field: path });
      }
      const value = part === undefined ? this.value(cell, path, fieldOf(entries[name])) : this.part(cell, path);
      if (value === undefined) continue;
      if (Object.hasOwn(spec, name) && (part === undefined || !inParts.has(name) || part in (spec[name] as Fields))) {
        throw new WasmonteError("invalid-book", `${path} is given twice.`, { field: path });
      }
      if (part !== undefined) inParts.add(name);
      spec[name] = part === undefined ? value : { ...(spec[name] as Fields), [part]: value };
    }
    for (const name of owner === "product" ? Object.keys(spec) : []) {
      const schedule = spec[name];
      if (!isRecord(schedule) || !isScheduleField(fieldOf(entries[name]))) continue;
      spec[name] = readSchedule(schedule, this.destination([{ name }, schedule], `product.${name}`, "years"));
    }
    return spec;
  }

  /** A constant's number, or a part of a schedule as it is written. */
  private part(cell: Cell, path: string): unknown {
    const [{ name, part }, written] = cell;
    if (name === "constants" || name === "state") return this.value(cell, `${path}.${part}`, CONSTANT);
    return isPlaceholder(written) && part !== "roll" ? undefined : written;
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
}
