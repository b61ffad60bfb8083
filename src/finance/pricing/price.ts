import * as v from "valibot";
import { platform } from "#platform";
import { invalid, WasmonteError } from "../../errors.js";
import { PRICING_WORKER } from "../../executors/programs.js";
import { runJobIn, type RunOptions } from "../../executors/run-job.js";
import { abortError } from "../../executors/schedule.js";
import type { PlainSeed } from "../../random/seed.js";
import { either, field, flag, isRecord, listOf, nested, real, text } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { amountField } from "../market/fields.js";
import { contractFields } from "./closed-forms.js";
import { pricingFields, type PricingOptions } from "./options.js";
import { type BookJob, BookPlanner, type Entry } from "./plan-book.js";
import { priceDefinition } from "./price-job.js";
import type { BookResult, PriceResult, StreamedBook, TradeId } from "./results.js";
import type { ProductControl } from "./user-controls.js";
import type { Terms } from "./valuation.js";

export const MAX_TRADES = 1_000_000;
const MAX_CONTROLS = 16;
const PAUSE_MILLISECONDS = 50;

const controlsField = either(flag(), listOf(nested<ProductControl>("a { product, mean }"), MAX_CONTROLS));
const idField = either(text(), real());

const priceSchema = v.strictObject({
  ...contractFields,
  ...pricingFields,
  /** `true` for the product's natural control variate, or other products whose exact prices you know. Default: false. */
  controlVariate: v.optional(controlsField, false),
});

export const tradeSchema = v.strictObject({
  /** Comes back with the result. Default: the trade's index. */
  id: v.optional(idField),
  ...contractFields,
  /** Units held, negative if sold. If any trade has one the book gets a total, in which the default is 1. */
  quantity: v.optional(amountField),
  /** As in `price`. Default: the book's. */
  controlVariate: v.optional(controlsField),
});

export type Trade = v.InferInput<typeof tradeSchema>;

const bookSchema = v.strictObject({
  /** Up to 1,000,000. */
  trades: field<readonly Trade[]>({ kinds: ["list"], expected: "a list of trades" }, Array.isArray),
  ...pricingFields,
});

export type PriceOptions = v.InferInput<typeof priceSchema>;
export type PriceBookOptions = v.InferInput<typeof bookSchema>;

type Shared = Omit<PricingOptions, "controlVariate">;

function termsOf(
  { steps, driftShift, greeks, greekMethod }: Shared,
  own: Pick<Terms, "model" | "product" | "controlVariate">,
): Terms {
  return {
    model: own.model,
    product: own.product,
    controlVariate: own.controlVariate,
    steps,
    driftShift,
    greeks: greeks && (new Set(greeks).size < greeks.length ? [...new Set(greeks)] : greeks),
    greekMethod,
  };
}

/** `pauses` lets timers and signals in while a long book is read. Its trades must not change meanwhile. */
function runBook(
  entries: Iterable<Entry>,
  shared: Shared,
  options: RunOptions = {},
  pauses = false,
): Promise<StreamedBook> {
  async function plan(savedSeed: PlainSeed | undefined): Promise<BookJob> {
    const planner = new BookPlanner({ ...shared, seed: shared.seed ?? savedSeed });
    let nextPause = performance.now() + PAUSE_MILLISECONDS;
    for (const entry of entries) {
      planner.add(entry);
      if (!pauses || performance.now() < nextPause) continue;
      await platform.nextTask();
      if (options.signal?.aborted) throw abortError(options.signal);
      nextPause = performance.now() + PAUSE_MILLISECONDS;
    }
    return planner.job();
  }
  return runJobIn(PRICING_WORKER, priceDefinition, plan, options);
}

/** Prices one product under one model. `options` says where it runs, and never changes the result. */
export async function price(job: PriceOptions, options?: RunOptions): Promise<PriceResult> {
  const parsed = parseOptions(priceSchema, job);
  const terms = termsOf(parsed, parsed);
  const { trades, seed } = await runBook([{ id: 0, read: () => ({ terms, quantity: undefined }) }], parsed, options);
  const trade = trades.at(0);
  if (trade.error) throw new WasmonteError(trade.error.code, trade.error.message, trade.error);
  const result: PriceResult & { id?: TradeId } = { ...trade, seed };
  delete result.id;
  return result;
}

/** A row of a file that could not be read. It keeps its place among the trades, and gets its error as its result. */
export class FailedRow {
  constructor(
    readonly id: TradeId,
    readonly error: WasmonteError,
  ) {}
}

function tooManyTrades(count: number): WasmonteError {
  return invalid("trades.length", count, `at most ${MAX_TRADES}`, "limit-exceeded");
}

function* entriesOf(trades: Iterable<Trade | FailedRow>, shared: PricingOptions): Generator<Entry> {
  let count = 0;
  for (const trade of trades) {
    const index = count++;
    if (count > MAX_TRADES) throw tooManyTrades(count);
    yield {
      id: isRecord(trade) && idField.accepts(trade.id) ? trade.id! : index,
      read() {
        if (trade instanceof FailedRow) throw trade.error;
        if (!isRecord(trade)) throw invalid(`trades[${index}]`, trade, "an object with a model and a product");
        const { quantity, controlVariate = shared.controlVariate, ...contract } = parseOptions(tradeSchema, trade);
        return { terms: termsOf(shared, { ...contract, controlVariate }), quantity };
      },
    };
  }
}

/** `priceBook` for a book too large to hold as objects. It keeps no trade that it has read, and no result. */
export async function streamBook(
  { trades, ...job }: Omit<PriceBookOptions, "trades"> & { trades: Iterable<Trade | FailedRow> },
  options?: RunOptions,
): Promise<StreamedBook> {
  const shared = parseOptions(bookSchema, { ...job, trades: [] });
  return runBook(entriesOf(trades, shared), shared, options, true);
}

/**
 * Prices many trades, sharing random numbers and paths where it can. Each gets the same bits as from `price` alone.
 * A trade that is wrong gets an `error`, and the others are still priced.
 */
export async function priceBook(job: PriceBookOptions, options?: RunOptions): Promise<BookResult> {
  const { trades, ...shared } = parseOptions(bookSchema, job);
  if (trades.length > MAX_TRADES) throw tooManyTrades(trades.length);
  const book = await runBook(entriesOf(trades, shared), shared, options);
  return { ...book, trades: [...book.trades] };
}
