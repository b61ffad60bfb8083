// A market as plain data. Each part is checked when a trade first needs it, so a fault fails only the trades that use it.
import * as v from "valibot";
import { invalid, show, WasmonteError } from "../../errors.js";
import { field, type Given, isRecord, nested, text, whole } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import { withPlainLists } from "../../validation/plain-lists.js";
import { suggestion } from "../../validation/suggest.js";
import { Clock, dateField, type Time } from "./clock.js";
import { type RateCurve, rateCurveField, type TermStructure } from "./curve.js";
import { priceField, volatilityField } from "./fields.js";
import type { ImpliedSurface } from "./implied/quotes.js";
import { daySet, holidaysField } from "./schedule.js";

/** `T`, whose `times` may be dates or tenors. */
type WithDatedTimes<T> = T extends { times: unknown }
  ? Omit<Given<T>, "times"> & { times: readonly Time[] | Given<readonly number[]> }
  : T;

/** An asset's past values, by dates written YYYY-MM-DD. */
export type Fixings = Readonly<Record<string, number>>;

/** One underlying. It needs exactly one of `volatility`, `impliedVolatility` and `model`. */
export interface MarketUnderlying {
  /** Its price today, in its own currency. A model of interest rates has none. */
  spot?: number;
  /** Default: the market's. */
  currency?: string;
  /** The dividend yield a year, continuously compounded, or a curve of them. Default: 0. */
  dividend?: WithDatedTimes<RateCurve>;
  /** The spot falls by each amount on its ex-dividend date. Past ones are left out. */
  dividends?: readonly { time: Time; amount: number }[];
  /** A number or a curve, for Black–Scholes. */
  volatility?: WithDatedTimes<TermStructure>;
  /** Black volatilities by expiry and strike, for the local volatility that reprices them. */
  impliedVolatility?: WithDatedTimes<ImpliedSurface>;
  /** Any other model, by its `type` and the parameters that the market does not give. */
  model?: { type: string; [parameter: string]: unknown };
  fixings?: Fixings;
  /** The days on which it has no fixing. Default: the market's. */
  holidays?: readonly string[];
}

/** The price of one unit of a currency, in the market's currency. */
export interface ExchangeRate {
  spot: number;
  /** Lognormal, a year. Quantos need it, and so does a trade on the rate itself. */
  volatility?: number;
  fixings?: Fixings;
}

/** How messages and the keys of sensitivities name an entry of a record, such as `market.curves.USD`. */
export function entryPath(record: string, name: string): string {
  return `${record}.${name}`;
}

/** A field whose contents are checked by whatever reads them. */
const anything = v.optional(field<unknown>({ kinds: [], expected: "anything" }, () => true));
const fixingsField = v.optional(nested<Fixings>('an object of values by date, such as { "2026-12-04": 53 }'));

const marketSchema = v.strictObject({
  /** Today, as YYYY-MM-DD. Dates need it. */
  valuationDate: v.optional(dateField),
  /** The currency of totals, and of underlyings that name none. Default: that of the only curve. */
  currency: v.optional(text()),
  /** Each currency's interest rate, continuously compounded: a number, `zeroRates`, `discountFactors` or forward `values`. */
  curves: nested<Readonly<Record<string, WithDatedTimes<RateCurve>>>>("an object with a curve for each currency"),
  /** Every other currency. */
  fx: v.optional(nested<Readonly<Record<string, ExchangeRate>>>("an object with a { spot } for each other currency")),
  underlyings: v.optional(nested<Readonly<Record<string, MarketUnderlying>>>("an object of underlyings by name")),
  /** Between underlyings and exchange rates, by name. 0 where not given. */
  correlations: v.optional(
    field<readonly (readonly (string | number)[])[]>(
      { kinds: ["list"], expected: 'a list of entries such as ["AAA", "BBB", 0.5]' },
      Array.isArray,
    ),
  ),
  /** Days that are no business days, for schedules and underlyings that list none of their own. */
  holidays: v.optional(holidaysField),
  /** Days that have passed since `valuationDate` with the market standing still, as in a scenario. Default: 0. */
  elapsedDays: v.optional(whole({ min: 0, max: 36_500 }), 0),
});

/** Everything that a book's prices depend on, given once. */
export type Market = v.InferInput<typeof marketSchema>;

const underlyingSchema = v.strictObject({
  spot: anything,
  currency: v.optional(text()),
  dividend: anything,
  dividends: anything,
  volatility: anything,
  impliedVolatility: anything,
  model: v.optional(nested("a model with a type")),
  fixings: fixingsField,
  holidays: v.optional(holidaysField),
});

const fxSchema = v.strictObject({ spot: priceField, volatility: v.optional(volatilityField), fixings: fixingsField });

/** `make` with its result, or its refusal, kept for each key. */
export function memoised<T>(make: (key: string) => T): (key: string) => T {
  const kept = new Map<string, T | WasmonteError>();
  return (key) => {
    if (!kept.has(key)) {
      try {
        kept.set(key, make(key));
      } catch (error) {
        if (!(error instanceof WasmonteError)) throw error;
        kept.set(key, error);
      }
    }
    const found = kept.get(key)!;
    if (found instanceof WasmonteError) throw found;
    return found;
  };
}

/** A market whose outline has been checked. */
export class MarketData {
  readonly given: v.InferOutput<typeof marketSchema>;
  readonly currency: string;
  /** The clock of trades, and that of the market's own times, for which no days have elapsed. */
  readonly clock: Clock;
  readonly quotingClock: Clock;

  constructor(market: unknown) {
    this.given = parseOptions(marketSchema, market, "market");
    const { valuationDate, currency, curves, holidays = [], elapsedDays } = this.given;
    const currencies = Object.keys(curves);
    this.currency = parseValue(
      text(),
      currency ?? (currencies.length === 1 ? currencies[0] : undefined),
      "market.currency",
    );
    this.clock = new Clock(valuationDate, daySet(holidays), elapsedDays);
    this.quotingClock = new Clock(valuationDate);
  }

  /** Whether `name` is an entry of one of the market's records. */
  has(record: "curves" | "fx" | "underlyings", name: string): boolean {
    return Object.hasOwn(this.given[record] ?? {}, name);
  }

  /** A curve or a surface with its `times` in years. Anything else is given back as it is. */
  timesInYears(value: unknown, path: string): unknown {
    if (!isRecord(value) || !Array.isArray(value.times)) return value;
    return { ...value, times: value.times.map((time, i) => this.quotingClock.years(time, `${path}.times[${i}]`)) };
  }

  /** A currency's interest rate. */
  readonly curve = memoised((currency): RateCurve => {
    const path = entryPath("market.curves", currency);
    const written = this.entry("curves", currency);
    const curve = this.timesInYears(written, path);
    const [first, years] = [written, curve].map((each) => (each as { times?: Time[] } | null)?.times?.[0]);
    if (Number(years) < 0) throw invalid(`${path}.times[0]`, first, "after the valuation date");
    return parseValue(rateCurveField, rateCurveField.accepts(curve) ? curve : withPlainLists(curve), path);
  });

  /** A currency's price in the market's. */
  readonly fx = memoised((currency): ExchangeRate => {
    if (currency === this.currency) return { spot: 1, volatility: 0 };
    return parseOptions(fxSchema, this.entry("fx", currency), entryPath("market.fx", currency));
  });

  /** An underlying with its path. A currency of `fx` is one too, which yields its own interest rate. */
  readonly underlying = memoised((name): v.InferOutput<typeof underlyingSchema> & { path: string } => {
    if (!this.has("underlyings", name) && this.has("fx", name)) {
      return { ...this.fx(name), dividend: this.curve(name), path: entryPath("market.fx", name) };
    }
    const path = entryPath("market.underlyings", name);
    const underlying = parseOptions(underlyingSchema, this.entry("underlyings", name), path);
    const ways = (["volatility", "impliedVolatility", "model"] as const).filter((way) => underlying[way] !== undefined);
    if (ways.length === 1) return { ...underlying, path };
    throw invalid(path, ways, 'an underlying with exactly one of "volatility", "impliedVolatility" and "model"');
  });

  private entry(record: "curves" | "fx" | "underlyings", name: string): unknown {
    const entries: Readonly<Record<string, unknown>> = this.given[record] ?? {};
    if (this.has(record, name)) return entries[name];
    const message = `market.${record} has no ${show(name)}.${suggestion(name, Object.keys(entries)) || " Add it."}`;
    throw new WasmonteError("invalid-argument", message, { field: entryPath(`market.${record}`, name) });
  }
}
