import type { RunOptions } from "../../executors/run-options.js";
import { FailedRow, type MarketTrade, streamBook, type Trade } from "../pricing/price.js";
import type { BookResult, TradeResult } from "../pricing/results.js";
import type { Book, BookStream } from "./book.js";
import type { BookTailRisk } from "./value-at-risk.js";

/** A trade's result, with its position if its row gives a quantity. */
export type RowResult = TradeResult & {
  quantity?: number;
  /** quantity × value, in the trade's currency. */
  positionValue?: number;
  /** With a market: the same in the market's currency, at its spot exchange rate. These add up to the total. */
  baseValue?: number;
};

/** What `priceBook` gives, and what only the book's file knows. */
export interface RowsResult extends BookResult {
  trades: RowResult[];
}

/** A `RowsResult` whose trades may be made as they are read. They can be read any number of times. */
export interface StreamedRows extends Omit<RowsResult, "trades"> {
  trades: Iterable<RowResult>;
  /** What the command line works out from the scenarios. */
  tailRisk?: BookTailRisk[];
}

/**
 * Hands over a book's trades, and keeps two numbers for each. It lets go of the rows at their end, so that the file's
 * text can be freed while they are priced.
 */
export class RowFeed {
  /** The line of each row, or 0. */
  readonly lines: number[] = [];
  private readonly quantities: number[] = [];
  readonly options: Book["options"];
  private readonly valuationDate: string | undefined;
  private unread: Pick<BookStream, "rows" | "notices"> | undefined;

  /** `onRead` hears the notices once the last row is read, which is before any is priced. */
  constructor(
    { options, valuationDate, ...unread }: BookStream,
    private readonly onRead?: (notices: string[]) => void,
  ) {
    [this.options, this.valuationDate, this.unread] = [options, valuationDate, unread];
  }

  async price(job: Book["options"], options?: RunOptions): Promise<StreamedRows> {
    const { trades, ...result } = await streamBook({ ...this.options, ...job, trades: this.trades() }, options);
    const { quantities, valuationDate } = this;
    const market = job.market ?? this.options.market;
    function* withPositions(): Generator<RowResult> {
      for (let i = 0; i < trades.length; i++) {
        const [trade, quantity]: [RowResult, number] = [trades.at(i), quantities[i]];
        if (Number.isFinite(quantity)) trade.quantity = quantity;
        if (Number.isFinite(quantity) && !trade.error) {
          trade.positionValue = quantity * trade.value + 0;
          if (market)
            trade.baseValue =
              trade.positionValue * (trade.currency === result.currency ? 1 : market.fx![trade.currency!].spot);
        }
        yield trade;
      }
    }
    return { trades: { [Symbol.iterator]: withPositions }, ...(valuationDate && { valuationDate }), ...result };
  }

  private trades(): Iterable<Trade | MarketTrade | FailedRow> {
    let rows = this.unread?.rows[Symbol.iterator]();
    const next = (): IteratorResult<Trade | MarketTrade | FailedRow> => {
      const { done, value: row } = rows!.next();
      if (done) {
        this.onRead?.(this.unread!.notices);
        rows = this.unread = undefined;
        return { done, value: undefined };
      }
      const quantity = "trade" in row ? row.trade.quantity : undefined;
      this.lines.push(row.line ?? 0);
      this.quantities.push(typeof quantity === "number" ? quantity : NaN);
      return { value: "trade" in row ? row.trade : new FailedRow(row.id, row.error, row) };
    };
    return { [Symbol.iterator]: () => ({ next }) };
  }
}

/**
 * `priceBook` for a book that was read from a file. Result i belongs to row i, and a row that could not be read keeps
 * its error. `job` takes precedence over the book's own options.
 */
export async function priceRows(
  book: Book<Trade | MarketTrade>,
  job: Book["options"] = {},
  options?: RunOptions,
): Promise<RowsResult> {
  const result = await new RowFeed(book).price(job, options);
  return { ...result, trades: [...result.trades] };
}
