// Named values to a trade, for CSV rows and JSON objects alike.
import type { ObjectEntries } from "valibot";
import { show, WasmonteError } from "../../errors.js";
import { pow } from "../../numerics/elementary.js";
import { isRecord, oneOf } from "../../validation/fields.js";
import { bareName, fromText, opensJson } from "../../validation/from-text.js";
import { fieldOf, lookUpType } from "../../validation/parse.js";
import { suggestion } from "../../validation/suggest.js";
import { volatilityField } from "../market/fields.js";
import { type Trade, tradeSchema } from "../pricing/price.js";
import type { ReadBookOptions } from "./book.js";
import { type Column, columnNamed, type Owner, TYPES } from "./columns.js";
import { readValue } from "./values.js";

export type Cell = [column: Column, written: unknown];

/** What R, databases and people write for "nothing". A spreadsheet's #N/A is a failed formula, and is not here. */
const PLACEHOLDER = /^(-+|[–—]|n\/?a|null|none|nan|\\n)$/i;
/** A comma that could be a decimal mark or a thousands separator. */
const COMMA_IN_NUMBER = /(?<![\d.])\d+,(\d+(?![\d.])|\d{3}\.)/;
const DEFAULT_MODEL = "black-scholes";

export function isBlank(written: unknown): boolean {
  return written === undefined || written === null || (typeof written === "string" && written.trim() === "");
}

function isPlaceholder(written: unknown): boolean {
  return typeof written === "string" && PLACEHOLDER.test(written);
}

/** Reads the trades of one book, which share their conventions. */
export class TradeReader {
  /** Each is given once, however many rows cause it. */
  readonly notices = new Set<string>();
  private readonly typeNames = {
    model: oneOf(Object.keys(TYPES.model)).info,
    product: oneOf(Object.keys(TYPES.product)).info,
  };

  constructor(private readonly conventions: ReadBookOptions) {}

  /** `cells` has none that are blank. */
  read(cells: readonly Cell[]): Omit<Trade, "id"> {
    const trade: Record<string, unknown> = { model: this.spec("model", cells), product: this.spec("product", cells) };
    for (const cell of cells) {
      const [{ name, owner }] = cell;
      if (!owner && name !== "id" && !(name in trade)) this.fill(trade, name, tradeSchema.entries, cell);
    }
    // Pricing checks the trade.
    return trade as unknown as Trade;
  }

  private fill(
    into: Record<string, unknown>,
    path: string,
    entries: ObjectEntries,
    [{ name, inPercent }, written]: Cell,
  ): void {
    const { info } = fieldOf(entries[name]);
    if (isPlaceholder(written) && !info.choices?.includes(bareName(written as string))) {
      this.notices.add(`Took ${show(written)} in the column "${name}" to be an empty cell.`);
    } else {
      if (typeof written === "string" && info.unit) this.checkCommas(written, path);
      into[name] = readValue(written, info, { path, unit: info.unit, inPercent, conventions: this.conventions });
    }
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
    const [{ inPercent }, written] = cell;
    const target = { path: "model.volatility", inPercent, scale: pow(spot, beta - 1), conventions: this.conventions };
    readValue(written, volatilityField.info, { ...target, unit: "volatility" });
  }

  private spec(owner: Owner, row: readonly Cell[]): Record<string, unknown> {
    let named = row.find(([{ name }]) => name === owner)?.[1];
    const cells = row.filter(([column]) => column.owner === owner);
    if (isRecord(named)) {
      const entries = Object.entries(named).filter(([, written]) => !isBlank(written));
      named = entries.find(([name]) => bareName(name) === "type")?.[1];
      for (const [name, written] of entries) {
        if (bareName(name) !== "type") cells.push([columnNamed(name) ?? { name, inPercent: false }, written]);
      }
    }
    if (owner === "model" && (named === undefined || isPlaceholder(named))) named = DEFAULT_MODEL;
    const type = typeof named === "string" ? fromText(named.trim(), this.typeNames[owner]) : named;
    const { entries } = lookUpType(TYPES[owner], { type }, owner).entry.schema;

    const spec: Record<string, unknown> = { type };
    for (const cell of cells) {
      const [{ name }, written] = cell;
      const path = `${owner}.${name}`;
      if (Object.hasOwn(spec, name))
        throw new WasmonteError("invalid-book", `${path} is given twice.`, { field: path });
      if (!Object.hasOwn(entries, name)) {
        if (isPlaceholder(written)) continue;
        const remedy = suggestion(name, Object.keys(entries)) || " Leave it empty.";
        const message = `${show(name)} is ${show(written)}, but a ${owner} of type "${type}" has no such field.${remedy}`;
        throw new WasmonteError("unknown-field", message, { field: path });
      }
      this.fill(spec, path, entries, cell);
    }
    if (type === "cev") this.checkCevVolatility(spec, cells);
    return spec;
  }
}
