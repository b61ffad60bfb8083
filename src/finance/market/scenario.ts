// A market after a scenario: spots, volatilities and rates moved, and days passed.
import { square } from "../../numerics/elementary.js";
import { isRecord } from "../../validation/fields.js";
import { raised, type RateCurve } from "./curve.js";
import { type ImpliedSurface, raisedQuotes } from "./implied/quotes.js";
import { type Market, MarketData, type MarketUnderlying } from "./market.js";
import { raisedSurface } from "./volatility-surface.js";

/** One number for all, or numbers by name. */
type Shift = number | Readonly<Record<string, number>>;

/** What a scenario does to a market. One number for `spot` or `volatility` moves the underlyings, and no exchange rate. */
export interface MarketShift {
  /** Relative: −0.2 is a fall of 20%. By underlying, or by currency of `fx`. Quotes keep their strikes. */
  spot?: Shift;
  /** Added to every volatility, which stops at 0. By underlying, or by currency of `fx`. */
  volatility?: Shift;
  /** Added to every forward rate. By currency. */
  rate?: Shift;
  /** Whole days that pass, with every curve and quote fixed in the calendar. */
  days?: number;
}

/** What a shift comes to for one name. */
export function amountFor(shift: Shift | undefined, name: string): number {
  return typeof shift === "number" ? shift : shift && Object.hasOwn(shift, name) ? shift[name] : 0;
}

/** Numbers and curves stop at 0. What is neither is left for the model to refuse. */
function raisedVolatility(volatility: unknown, by: number): unknown {
  if (typeof volatility === "number") return Math.max(volatility + by, 0);
  if (typeof volatility === "string") return `max(${raisedSurface(volatility, by) as string}, 0)`;
  if (isRecord(volatility) && !ArrayBuffer.isView(volatility)) {
    return { ...volatility, values: raisedVolatility(volatility.values, by) };
  }
  return Array.from(volatility as unknown[], (each) => raisedVolatility(each, by));
}

/** As vega does, this moves Heston's √v0 and √theta together. */
export function raisedModel(model: NonNullable<MarketUnderlying["model"]>, by: number): MarketUnderlying["model"] {
  if (typeof model.v0 !== "number") return { ...model, volatility: raisedVolatility(model.volatility ?? [], by) };
  const raise = (variance: unknown): number => square(Math.max(Math.sqrt(variance as number) + by, 0));
  return { ...model, v0: raise(model.v0), theta: raise(model.theta) };
}

function shiftedUnderlying(underlying: MarketUnderlying, spotShare: number, by: number): MarketUnderlying {
  const { spot, volatility, impliedVolatility: quotes, model } = underlying;
  const shifted: Record<string, unknown> = { ...underlying };
  if (spot !== undefined) shifted.spot = spot * (1 + spotShare);
  if (volatility !== undefined && by !== 0) shifted.volatility = raisedVolatility(volatility, by);
  if (model && by !== 0) shifted.model = raisedModel(model, by);
  if (typeof model?.spot === "number")
    shifted.model = { ...(shifted.model as object), spot: model.spot * (1 + spotShare) };
  if (quotes) {
    const values = Array.from(quotes.values, (row) => Array.from(row)) as ImpliedSurface["values"];
    shifted.impliedVolatility = { ...quotes, values: raisedQuotes(values, by), bumped: true };
  }
  return shifted;
}

/** An underlying whose model brings its own rates, as a calibrated one or Vasicek's does, has them moved with the curve. */
function withRaisedRates(underlying: MarketUnderlying, by: number, data: MarketData): MarketUnderlying {
  if (!underlying.model || by === 0) return underlying;
  const { rate, forwards } = underlying.model;
  const moved = {
    ...(rate !== undefined && { rate: raised(data.timesInYears(rate, "rate") as RateCurve, by) }),
    ...(forwards !== undefined && { forwards: Array.from(forwards as number[], (forward) => forward + by) }),
  };
  return { ...underlying, model: { ...underlying.model, ...moved } };
}

/** The record with each entry changed. One that is too broken to change stays, for the trades that use it to refuse. */
function mapEntries<T>(
  record: Readonly<Record<string, T>> = {},
  change: (entry: T, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(
    Object.entries(record).map(([name, entry]) => {
      try {
        return [name, change(entry, name)];
      } catch {
        return [name, entry];
      }
    }),
  );
}

/** A new market, of plain data like the old. Trades age by `days`, and are fixed at the new spots in between. */
export function shiftedMarket(market: Market, { spot, volatility, rate, days = 0 }: MarketShift): Market {
  const data = new MarketData(market);
  const named = (shift: Shift | undefined, name: string): number => (isRecord(shift) ? amountFor(shift, name) : 0);
  return {
    ...market,
    curves: mapEntries(data.given.curves, (curve, name) =>
      amountFor(rate, name) === 0 ? curve : raised(data.curve(name), amountFor(rate, name)),
    ),
    fx: mapEntries(
      data.given.fx,
      (fx, name) => shiftedUnderlying(fx, named(spot, name), named(volatility, name)) as typeof fx,
    ),
    underlyings: mapEntries(data.given.underlyings, (underlying, name) =>
      shiftedUnderlying(
        withRaisedRates(underlying, amountFor(rate, underlying.currency ?? data.currency), data),
        amountFor(spot, name),
        amountFor(volatility, name),
      ),
    ),
    elapsedDays: data.given.elapsedDays + days,
  };
}
