import * as v from "valibot";
import { platform } from "#platform";
import { invalid, show, WasmonteError } from "../../errors.js";
import { runJob, type RunOptions } from "../../executors/run-job.js";
import { abortError } from "../../executors/schedule.js";
import type { PlainSeed } from "../../random/seed.js";
import { either, field, flag, isRecord, listOf, nested, real, text } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { isoDate } from "../market/dates.js";
import { amountField } from "../market/fields.js";
import type { Market, MarketUnderlying } from "../market/market.js";
import { MAX_ASSETS } from "../models/assets.js";
import type { DatedProductSpec } from "../products/dated.js";
import { contractFields } from "./closed-forms.js";
import { TradeResolver } from "./in-market.js";
import { pricingFields, type PricingOptions } from "./options.js";
import { type BookJob, BookPlanner, type Entry } from "./plan-book.js";
import { priceCheckpoint } from "./price-checkpoint.js";
import { priceDefinition } from "./price-job.js";
import type { BookResult, PriceResult, StreamedBook, Tags, TradeId } from "./results.js";
import { RiskRequest } from "./risk-options.js";
import type { ProductControl } from "./user-controls.js";
import type { Terms } from "./valuation.js";
import { PRICING_WORKER } from "./worker.js";

const MAX_TRADES = 1_000_000;
const MAX_CONTROLS = 16;
const PAUSE_MILLISECONDS = 50;

const controlsField = either(flag(), listOf(nested<ProductControl>("a { product, mean }"), MAX_CONTROLS));
const tagsField = field<Tags>(
  { kinds: ["object"], expected: 'an object of strings, such as { desk: "exotics" }' },
  (x) => isRecord(x) && Object.values(x).every((tag) => typeof tag === "string"),
);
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
  /** Labels that come back with the result, such as `{ desk: "exotics" }`. */
  tags: v.optional(tagsField),
});

export type Trade = v.InferInput<typeof tradeSchema>;

export const bookSchema = v.strictObject({
  /** Up to 1,000,000. */
  trades: field<readonly Trade[]>({ kinds: ["list"], expected: "a list of trades" }, Array.isArray),
  ...pricingFields,
  /** A tag, or `"underlying"`. The result then has a total for each of its values, in `groups`. */
  groupBy: v.optional(text()),
});

export type PriceOptions = v.InferInput<typeof priceSchema>;
export type PriceBookOptions = v.InferInput<typeof bookSchema>;

const marketField = nested<Market>("a market with curves and underlyings");

/** These take the place of `contractFields` in a job that has a market. */
const marketContractFields = {
  /** The name of an underlying or a currency of the market, or a list of names. */
  underlying: v.optional(either(text(), listOf(text(), MAX_ASSETS))),
  /** In place of an `underlying`. Its `rate` is by default the market's curve. */
  model: v.optional(nested<NonNullable<MarketUnderlying["model"]>>("a model with a type")),
  /** Its times may be dates, past ones too. */
  product: nested<DatedProductSpec>("a product with a type"),
  /** What it pays in. Default: the underlying's currency. Another makes it a quanto. */
  currency: v.optional(text()),
};

const marketPriceSchema = v.strictObject({ ...priceSchema.entries, ...marketContractFields, market: marketField });

/** A trade in a book that has a market. */
export const marketTradeSchema = v.strictObject({ ...tradeSchema.entries, ...marketContractFields });

/** A trade that names its underlyings in a `market`. */
export type MarketTrade = v.InferInput<typeof marketTradeSchema>;
/** What `price` takes to price a trade against a market. */
export type MarketPriceOptions = v.InferInput<typeof marketPriceSchema>;
/** What `priceBook` takes to price its trades against a market. */
export type MarketBookOptions = Omit<PriceBookOptions, "trades"> & { market: Market; trades: readonly MarketTrade[] };

/** Splits the market, if there is one, from a job's other options. */
function withoutMarket(job: unknown): { rest: unknown; resolver?: TradeResolver } {
  if (!isRecord(job) || !("market" in job)) return { rest: job };
  const { market, ...rest } = job;
  return { rest, resolver: market === undefined ? undefined : new TradeResolver(market) };
}

function requireNoUnderlying(trade: unknown): void {
  if (!isRecord(trade) || trade.underlying === undefined || trade.model !== undefined) return;
  const message = `underlying is ${show(trade.underlying)}, but the job has no market to look it up in. Give a market, or a model.`;
  throw new WasmonteError("invalid-argument", message, { field: "market" });
}

type Shared = Omit<PricingOptions, "controlVariate">;

function termsOf(
  { steps, driftShift, greeks, greekMethod, measureBias }: Shared,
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
    ...(measureBias && { measureBias }),
  };
}

/**
 * `request` is the job as the user gave it, but for a book's trades, which their entries hold. `pauses` lets timers and
 * signals in while a long book is read. Its trades must not change meanwhile.
 */
function runBook(
  request: object,
  entries: Iterable<Entry & { given?: unknown }>,
  shared: Shared,
  risk: RiskRequest,
  options: RunOptions = {},
  pauses = false,
): Promise<StreamedBook> {
  async function plan(savedSeed: PlainSeed | undefined, record?: (part: unknown) => void): Promise<BookJob> {
    const planner = new BookPlanner({ ...shared, seed: shared.seed ?? savedSeed });
    let nextPause = performance.now() + PAUSE_MILLISECONDS;
    for (const entry of entries) {
      if ("given" in entry) record?.(entry.given);
      planner.add(entry);
      if (!pauses || performance.now() < nextPause) continue;
      await platform.nextTask();
      if (options.signal?.aborted) throw abortError(options.signal);
      nextPause = performance.now() + PAUSE_MILLISECONDS;
    }
    const job = planner.job(risk.wantsTotal, risk.currency);
    risk.requireMatches(job);
    return job;
  }
  return runJob(PRICING_WORKER, priceDefinition, plan, options, { request, form: priceCheckpoint });
}

function soleTrade(job: unknown): [Shared, RiskRequest, ReturnType<Entry["read"]>] {
  const { rest, resolver } = withoutMarket(job);
  if (resolver) {
    const parsed = parseOptions(marketPriceSchema, job);
    const { context, ...contract } = resolver.resolve(parsed);
    const risk = new RiskRequest(parsed, resolver, false);
    return [parsed, risk, { terms: risk.addTo(termsOf(parsed, contract), context, parsed), context }];
  }
  requireNoUnderlying(rest);
  const parsed = parseOptions(priceSchema, rest);
  const risk = new RiskRequest(parsed, undefined, false);
  return [parsed, risk, { terms: risk.addTo(termsOf(parsed, parsed)) }];
}

// Two signatures: in a union, the open model of a market would let a wrong field compile.
/** Prices one product against a market. `options` says where it runs, and never changes the result. */
export function price(job: MarketPriceOptions, options?: RunOptions): Promise<PriceResult>;
/** Prices one product under a model. `options` says where it runs, and never changes the result. */
export function price(job: PriceOptions, options?: RunOptions): Promise<PriceResult>;
export async function price(job: PriceOptions | MarketPriceOptions, options?: RunOptions): Promise<PriceResult> {
  const [shared, risk, entry] = soleTrade(job);
  const { trades, seed } = await runBook(job, [{ id: 0, read: () => entry }], shared, risk, options);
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
    /** What could be read of the groups that it belongs to. */
    readonly labels: Pick<MarketTrade, "tags" | "underlying"> = {},
  ) {}
}

function tooManyTrades(count: number): WasmonteError {
  return invalid("trades.length", count, `at most ${MAX_TRADES}`, "limit-exceeded");
}

function readTrade(
  trade: unknown,
  shared: PricingOptions,
  risk: RiskRequest,
  resolver?: TradeResolver,
): ReturnType<Entry["read"]> {
  if (!resolver) {
    requireNoUnderlying(trade);
    const { quantity, tags, controlVariate = shared.controlVariate, model, product } = parseOptions(tradeSchema, trade);
    return { terms: risk.addTo(termsOf(shared, { model, product, controlVariate })), quantity, ...(tags && { tags }) };
  }
  const { quantity, tags, controlVariate = shared.controlVariate, ...written } = parseOptions(marketTradeSchema, trade);
  const { context, ...contract } = resolver.resolve({ ...written, controlVariate });
  return {
    terms: risk.addTo(termsOf(shared, contract), context, written),
    quantity,
    tags,
    context,
    fxRate: resolver.fxRate(context),
  };
}

function* entriesOf(
  trades: Iterable<unknown>,
  shared: PricingOptions,
  risk: RiskRequest,
  resolver?: TradeResolver,
): Generator<Entry & { given: unknown }> {
  let count = 0;
  for (const trade of trades) {
    const index = count++;
    if (count > MAX_TRADES) throw tooManyTrades(count);
    yield {
      id: isRecord(trade) && idField.accepts(trade.id) ? (trade.id as TradeId) : index,
      given: trade instanceof FailedRow ? { id: trade.id } : trade,
      group: trade instanceof FailedRow ? risk.groupOf(trade.labels, true) : risk.groupOf(trade),
      read() {
        if (trade instanceof FailedRow) throw trade.error;
        if (!isRecord(trade)) throw invalid(`trades[${index}]`, trade, "an object with a model and a product");
        return readTrade(trade, shared, risk, resolver);
      },
    };
  }
}

type IterableBook = Omit<PriceBookOptions, "trades"> & {
  market?: Market;
  trades: Iterable<Trade | MarketTrade | FailedRow>;
};

async function runTrades(
  { trades, ...job }: IterableBook,
  options?: RunOptions,
  pauses = false,
): Promise<StreamedBook> {
  const { rest, resolver } = withoutMarket({ ...job, trades: [] });
  const shared = parseOptions(bookSchema, rest);
  const risk = new RiskRequest(shared, resolver, true, shared.groupBy);
  const book = await runBook(job, entriesOf(trades, shared, risk, resolver), shared, risk, options, pauses);
  if (!resolver) return book;
  const { currency, clock } = resolver.market;
  return { ...book, currency, ...(clock.today !== undefined && { valuationDate: isoDate(clock.today) }) };
}

/** `priceBook` for a book too large to hold as objects. It keeps no trade that it has read, and no result. */
export function streamBook(job: IterableBook, options?: RunOptions): Promise<StreamedBook> {
  return runTrades(job, options, true);
}

/**
 * Prices many trades, sharing random numbers and paths where it can. Each gets the same bits as from `price` alone.
 * A trade that is wrong gets an `error`, and the others are still priced.
 */
export async function priceBook(job: PriceBookOptions | MarketBookOptions, options?: RunOptions): Promise<BookResult> {
  const { trades } = parseOptions(bookSchema, withoutMarket(job).rest);
  if (trades.length > MAX_TRADES) throw tooManyTrades(trades.length);
  const book = await runTrades({ ...job, trades }, options);
  return { ...book, trades: [...book.trades] };
}
