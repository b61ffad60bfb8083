// Cells to a trade, for CSV rows and JSON objects alike.
import { show, WasmonteError } from "../../errors.js";
import { real, withUnit } from "../../validation/fields.js";
import { fieldOf, parseValue } from "../../validation/parse.js";
import { amountField } from "../market/fields.js";
import { type MarketTrade, marketTradeSchema, type Trade } from "../pricing/price.js";
import type { BookRow, BookSettings } from "./book.js";
import { type Cell, type ColumnNames, isSide } from "./columns.js";
import { checkVolatilities, noMarket, readTags, readUnderlying, twoModels } from "./market-cells.js";
import { signedQuantity } from "./position.js";
import { SpecReader } from "./spec-reader.js";
import { isPlaceholder } from "./values.js";

type Fields = Record<string, unknown>;

const MULTIPLIER = withUnit("amount", real({ above: 0, max: 1e15 }));
const NEEDS_MARKET = {
  underlying: 'Ignored the column "underlying", which needs a market (--market).',
  currency: 'Ignored the column "currency", which needs a market (--market). The total converts nothing.',
};

/** Reads the trades of one book. */
export class TradeReader {
  private readonly specs: SpecReader;
  private readonly tagNames = new Set<string>();

  constructor(
    private readonly conventions: BookSettings,
    names: ColumnNames,
  ) {
    this.specs = new SpecReader(conventions, names);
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

  /** The notices of the rows so far, each once. */
  get notices(): string[] {
    const missing = (this.conventions.tags ?? []).filter((tag) => !this.tagNames.has(tag));
    return [...this.specs.notices, ...missing.map((tag) => `No row has the tag ${show(tag)}.`)];
  }

  /** Puts the tags and the underlying in `labels` first, so that even a row that fails has its groups. */
  private trade(id: string, cells: readonly Cell[], labels: Fields): Trade | MarketTrade {
    const { specs } = this;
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
    const model = labels.underlying === undefined && (modelCell || !market) && { model: specs.model(cells) };
    const trade: Fields = { id, ...model, product: specs.product(cells), ...labels };
    const sides: unknown[] = [];
    let multiplier: unknown;
    for (const cell of cells) {
      const [column, written] = cell;
      const { name, owner } = column;
      if (owner || name === "model" || name === "tags" || name in trade) continue;
      if (!market && (name === "underlying" || name === "currency")) specs.notices.add(NEEDS_MARKET[name]);
      else if (name === "underlying") continue;
      else if (isSide(column)) sides.push(...(isPlaceholder(written) ? [] : [written]));
      else if (name === "multiplier") multiplier = specs.value(cell, name, MULTIPLIER);
      else {
        const value = specs.value(cell, name, fieldOf(marketTradeSchema.entries[name as "quantity"]));
        if (value !== undefined) trade[name] = value;
      }
    }
    if (sides.length > 0 || multiplier !== undefined) {
      const count = parseValue(amountField, trade.quantity ?? 1, "quantity");
      trade.quantity = signedQuantity(count, sides, parseValue(MULTIPLIER, multiplier ?? 1, "multiplier"));
    }
    // Pricing checks the trade.
    return trade as unknown as Trade;
  }
}
