// Implied volatilities as the user quotes them, and as prices of options on a martingale.
//
// Z = S / (the spot grown at the rate less the yield) starts at 1 and is a martingale between dividends, at which it
// falls. Strikes, dividends and prices here are all in units of Z, so rates and the spot appear nowhere else.
import { invalid } from "../../../errors.js";
import { clamp } from "../../../numerics/basic.js";
import { log, square } from "../../../numerics/elementary.js";
import { normalCdf, normalPdf } from "../../../numerics/normal.js";
import { type BadEntry, either, field, flag, listOf, real, shaped, withUnit } from "../../../validation/fields.js";
import { priceField, risingField, signedTimeField } from "../fields.js";
import { type CashDividend, dividendsUntil, type ForwardTerms, grownSpot } from "../forward.js";

const MAX_EXPIRIES = 100;
const MAX_STRIKES = 200;
/** The range of an implied volatility. */
export const QUOTE_RANGE = [0.001, 5] as const;
/** Standard deviations. An option further out than this pays on one path in 70,000, and tells nothing. */
const FURTHEST_QUOTE = 4.2;
/** What messages call the surface. */
export const SURFACE_FIELD = "model.impliedVolatility";

/** Black volatilities on the forward. `values[i][j]` is that of expiry `times[i]` and the j-th strike, or null. */
export interface ImpliedSurface {
  /** Rising, in years. Rows at time 0 or before have expired, and are left out. */
  times: readonly number[];
  /** Rising: one list for all expiries, or a list for each. */
  strikes: readonly number[] | readonly (readonly number[])[];
  values: readonly (readonly (number | null)[])[];
  /** Whether to move quotes that allow arbitrage, rather than refuse them. Default: false. */
  repair?: boolean;
  /** Set by Greeks and scenarios, which are not refused for an arbitrage that they made. */
  bumped?: boolean;
}

function strikesOf({ strikes }: ImpliedSurface, row: number): readonly number[] {
  return typeof strikes[0] === "number" ? (strikes as number[]) : (strikes[row] as number[]);
}

function wrongLength(surface: ImpliedSurface): BadEntry | undefined {
  const { times, strikes, values } = surface;
  const expected = `${times.length}, one for each time`;
  if (values.length !== times.length) return { path: ".values.length", value: values.length, expected };
  if (typeof strikes[0] !== "number" && strikes.length !== times.length) {
    return { path: ".strikes.length", value: strikes.length, expected };
  }
  const row = values.findIndex((line, i) => line.length !== strikesOf(surface, i).length);
  if (row < 0) return undefined;
  const perStrike = `${strikesOf(surface, row).length}, one for each strike, with null for a gap`;
  return { path: `.values[${row}].length`, value: values[row].length, expected: perStrike };
}

const strikesField = risingField(priceField, MAX_STRIKES);
const optionalFlag = field(flag().info, (x) => x === undefined || typeof x === "boolean");
const quoteField = either(
  withUnit("volatility", real({ min: QUOTE_RANGE[0], max: QUOTE_RANGE[1] })),
  field<null>({ kinds: [], expected: "null for a gap" }, (x) => x === null),
);

/** Up to 100 expiries of up to 200 strikes. */
export const impliedSurfaceField = shaped<ImpliedSurface>(
  "a surface { times, strikes, values } with a row of implied volatilities for each time",
  {
    times: risingField(signedTimeField, MAX_EXPIRIES),
    strikes: either(strikesField, listOf(strikesField, MAX_EXPIRIES)),
    values: listOf(listOf(quoteField, MAX_STRIKES), MAX_EXPIRIES),
    repair: optionalFlag,
    bumped: optionalFlag,
  },
  wrongLength,
);

/** A parallel shift, kept within the range of a quote. */
export function raisedQuotes(values: ImpliedSurface["values"], by: number): ImpliedSurface["values"] {
  return values.map((row) => row.map((value) => (value === null ? null : clamp(value + by, QUOTE_RANGE))));
}

/** One quote, as the option that is out of the money. */
export interface Quote {
  /** Its place in its row of `values`. */
  column: number;
  strike: number;
  volatility: number;
  isPut: boolean;
  price: number;
  vega: number;
}

/** The quotes of one expiry, by rising strike. */
export interface Slice {
  /** Its row of `values`. */
  row: number;
  expiry: number;
  /** The mean of Z: 1, less the dividends so far. */
  forward: number;
  quotes: Quote[];
  /** Whether its quotes may be moved freely, for the sake of a smooth local volatility. */
  repair: boolean;
}

/** All that a local volatility is fitted to. */
export interface QuotedMarket {
  slices: Slice[];
  dividends: CashDividend[];
}

/** Black's (1976) undiscounted price and vega. */
export function blackQuote(
  { expiry, forward }: Pick<Slice, "expiry" | "forward">,
  { column, strike, volatility, isPut }: Omit<Quote, "price" | "vega">,
): Quote {
  const deviation = volatility * Math.sqrt(expiry);
  const d1 = log(forward / strike) / deviation + deviation / 2;
  const sign = isPut ? -1 : 1;
  const price = sign * (forward * normalCdf(sign * d1) - strike * normalCdf(sign * (d1 - deviation)));
  return { column, strike, volatility, isPut, price, vega: forward * normalPdf(d1) * Math.sqrt(expiry) };
}

/** The quoted volatility at the forward, straight between the strikes and level beyond them. */
export function atTheMoney({ forward, quotes }: Slice): number {
  const above = quotes.findIndex(({ strike }) => strike >= forward);
  if (above <= 0) return quotes.at(above)!.volatility;
  const [low, high] = [quotes[above - 1], quotes[above]];
  return low.volatility + ((high.volatility - low.volatility) * (forward - low.strike)) / (high.strike - low.strike);
}

/** The path of a quote, for messages and reports. */
export function quotePath({ row }: Slice, { column }: Quote): string {
  return `${SURFACE_FIELD}.values[${row}][${column}]`;
}

/** The quotes that tell something, in units of Z; or else the same quotes as `like` has, and as the same options. */
export function quotedMarket(surface: ImpliedSurface, terms: ForwardTerms, like?: QuotedMarket): QuotedMarket {
  const dividends = dividendsUntil(terms.dividends, surface.times.at(-1)).map(({ time, amount }) => ({
    time,
    amount: amount / grownSpot(terms, time),
  }));
  const slices = surface.times.flatMap((expiry, row): Slice[] => {
    if (expiry <= 0) return [];
    const forward = dividends.reduce((left, { time, amount }) => (time <= expiry ? left - amount : left), 1);
    if (!(forward > 0)) throw invalid("model.dividends", terms.dividends, "worth less than the spot, in all");
    const unit = grownSpot(terms, expiry);
    const [strikes, values] = [strikesOf(surface, row).map((strike) => strike / unit), surface.values[row]];
    const chosen = like
      ? (like.slices.find((slice) => slice.row === row)?.quotes ?? [])
      : strikes.flatMap((strike, column) => {
          const tells = square(log(strike / forward) / FURTHEST_QUOTE) < square(values[column] ?? 0) * expiry;
          return tells ? { column, isPut: strike < forward } : [];
        });
    const quotes = chosen.map(({ column, isPut }) =>
      blackQuote({ expiry, forward }, { column, isPut, strike: strikes[column], volatility: values[column]! }),
    );
    return quotes.length > 0 ? [{ row, expiry, forward, quotes, repair: surface.repair === true }] : [];
  });
  if (slices.length > 0) return { slices, dividends };
  const expected = `a surface with a quote that expires after today, within ${FURTHEST_QUOTE} standard deviations of the forward (strikes are prices, and the spot is ${terms.spot})`;
  throw invalid(SURFACE_FIELD, surface, expected);
}
