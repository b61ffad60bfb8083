// The model that a market gives to a trade on some of its underlyings.
import { show, WasmonteError } from "../../errors.js";
import { correlationFactor } from "../../samplers/multivariate/factor.js";
import { isRecord } from "../../validation/fields.js";
import { fieldOf, lookUpType, parseValue } from "../../validation/parse.js";
import { alternatives } from "../../validation/suggest.js";
import { Correlations } from "../market/correlations.js";
import type { Curve } from "../market/curve.js";
import { DAYS_A_YEAR } from "../market/dates.js";
import { volatilityField } from "../market/fields.js";
import { entryPath, type MarketData, memoised } from "../market/market.js";
import { JOINABLE } from "./joint.js";
import type { ModelType } from "./model.js";
import { MODELS, type ModelSpec, modelTypeOf, parseModel } from "./models.js";

type Fields = Record<string, unknown>;

/** For each part of a model, such as `"model.spot[1]"`, the path of the market data that it is. */
export type Sources = Readonly<Record<string, string>>;

/** A checked model with its times in years, and where its numbers came from. */
export interface MarketModel {
  spec: ModelSpec;
  sources: Sources;
  /** For each number that is worked out from the market's: their paths, and its derivative by each. */
  derived?: Readonly<Record<string, readonly (readonly [path: string, slope: number])[]>>;
}

/** The market path of a model's number or field, by the longest part of `modelPath` that has a source. */
export function marketPathOf(sources: Sources, modelPath: string): string | undefined {
  for (let end = modelPath.length; end > 0; end--) {
    const part = modelPath.slice(0, end);
    if (".[".includes(modelPath[end] ?? ".") && Object.hasOwn(sources, part))
      return sources[part] + modelPath.slice(end);
  }
  return undefined;
}

/** Runs `work`, and words its refusal of a model's field in terms of the market data behind it. */
export function withMarketPaths<T>(sources: Sources, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    const rename = (path: string): string => marketPathOf(sources, path) ?? path;
    const message = error.message.replace(/\bmodel(\.\w+|\[\d+\])+/g, rename);
    throw new WasmonteError(error.code, message, { field: error.field && rename(error.field) });
  }
}

/** A curve without the pieces that have ended. Anything else is given back as it is. */
function withoutPast(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutPast);
  if (!isRecord(value) || Object.keys(value).sort().join() !== "times,values") return value;
  const { times, values } = value as unknown as Curve;
  if (![times, values].every(Array.isArray) || times.length !== values.length) return value;
  const first = times.findIndex((time) => !(time <= 0));
  return first < 0 ? values.at(-1) : first === 0 ? value : { times: times.slice(first), values: values.slice(first) };
}

/** Models for the trades of one job. The same underlyings and currency always give the same object. */
export class MarketModels {
  private correlationIndex: Correlations | undefined;

  constructor(private readonly market: MarketData) {}

  /** The currency that an underlying is priced in. */
  currencyOf(name: string): string {
    return this.market.underlying(name).currency ?? this.market.currency;
  }

  /** The model of these underlyings, for payments in `currency`. */
  of(names: readonly string[], currency: string): MarketModel {
    return this.byKey(JSON.stringify([currency, ...names]));
  }

  /** A trade's own model, whose times may be dates, and whose `rate` is by default the currency's curve. */
  own(model: unknown, currency: string): MarketModel {
    return this.complete(model, { model: "model" }, currency);
  }

  private readonly byKey = memoised((key): MarketModel => {
    const [currency, ...names] = JSON.parse(key) as string[];
    const parts = names.map(this.single);
    const domestic = names.every((name) => this.currencyOf(name) === currency);
    if (domestic && parts.length === 1) return parts[0];
    const [correlation, sources] = this.correlationMatrix(names);
    sources["model.rate"] = entryPath("market.curves", currency);
    const rate = this.rateOf(currency);
    const plain = parts.every(
      ({ spec, sources: own }) => spec.type === "black-scholes" && own["model.rate"] === sources["model.rate"],
    );
    const spec = plain ? this.sideBySide(parts, sources) : this.joint(names, parts, currency, sources);
    const derived = Object.fromEntries(
      names.map((name, i) => [`model.quanto[${i}]`, this.quantoSlopes(name, currency)]),
    );
    return { spec: { ...spec, rate, correlation } as unknown as ModelSpec, sources, derived };
  });

  /** One underlying in its own currency. */
  private readonly single = memoised((name): MarketModel => {
    const { model, spot, dividend, dividends, volatility, impliedVolatility, path } = this.market.underlying(name);
    const fields: Fields = { type: impliedVolatility ? "local-volatility" : "black-scholes", ...(model as Fields) };
    const sources: Record<string, string> = { model: model ? `${path}.model` : path };
    for (const [field, value] of Object.entries({ spot, dividend, dividends, volatility, impliedVolatility })) {
      if (value !== undefined && fields[field] !== undefined) {
        const message = `${path}.${field} is given in ${path}.model too. Keep one.`;
        throw new WasmonteError("invalid-argument", message, { field: `${path}.${field}` });
      }
      if (fields[field] === undefined && (value !== undefined || field === "spot"))
        sources[`model.${field}`] = `${path}.${field}`;
      if (value !== undefined) fields[field] = value;
    }
    if (!this.market.has("underlyings", name)) sources["model.dividend"] = entryPath("market.curves", name);
    if (Array.isArray(fields.spot) || Array.isArray(volatility)) {
      throw new WasmonteError("invalid-argument", `${path} must be one asset, but has lists.`, { field: path });
    }
    return this.complete(model ? { ...fields, type: (model as Fields).type } : fields, sources, this.currencyOf(name));
  });

  private complete(model: unknown, given: Sources, currency: string): MarketModel {
    const { market } = this;
    const { type, entry, fields } = withMarketPaths(given, () => lookUpType<ModelType>(MODELS, model, "model"));
    const { rate } = entry.schema.entries;
    const takesCurve = fields.rate === undefined && rate !== undefined && fieldOf(rate).info.kinds.includes("object");
    const sources = takesCurve ? { ...given, "model.rate": entryPath("market.curves", currency) } : given;
    const inYears = Object.entries(fields).map(([name, value]) => {
      const path = marketPathOf(sources, `model.${name}`)!;
      return [name, name === "dividends" ? this.dividendsInYears(value, path) : curvesInYears(market, value, path)];
    });
    const written: Fields = { type, ...Object.fromEntries(inYears) };
    if (takesCurve) written.rate = market.curve(currency);
    return { spec: withMarketPaths(sources, () => this.afterElapsedDays(parseModel(written).spec)), sources };
  }

  private dividendsInYears(dividends: unknown, path: string): unknown {
    if (Array.isArray(dividends)) return dividends.map((each, i) => this.dividendsInYears(each, `${path}[${i}]`));
    if (!isRecord(dividends)) return dividends;
    return { ...dividends, time: this.market.quotingClock.years(dividends.time, `${path}.time`) };
  }

  private afterElapsedDays(spec: ModelSpec): ModelSpec {
    const { elapsedDays } = this.market.clock;
    const later = elapsedDays > 0 && modelTypeOf(spec).moved(spec, "time", elapsedDays / DAYS_A_YEAR, 0);
    if (!later) return spec;
    return Object.fromEntries(Object.entries(later).map(([name, value]) => [name, withoutPast(value)])) as ModelSpec;
  }

  private rateOf(currency: string): unknown {
    const { spec } = this.own({ type: "black-scholes", spot: 1, volatility: 0 }, currency);
    return (spec as Fields).rate;
  }

  private get correlations(): Correlations {
    return (this.correlationIndex ??= new Correlations(this.market));
  }

  private correlationMatrix(names: readonly string[]): [number[][], Record<string, string>] {
    const sources: Record<string, string> = {};
    const matrix = names.map((a, i) =>
      names.map((b, j) => {
        const { value, path } = this.correlations.between(a, b);
        if (path) sources[`model.correlation[${i}][${j}]`] = path;
        return value;
      }),
    );
    correlationFactor(matrix, "market.correlations", `The matrix of market.correlations for ${show(names)}`);
    return [matrix, sources];
  }

  /** Black–Scholes assets of one currency need only its lists. */
  private sideBySide(parts: readonly MarketModel[], sources: Record<string, string>): Fields {
    const spec: Fields = { type: "black-scholes" };
    for (const field of ["spot", "dividend", "volatility", "dividends"]) {
      const values = parts.map((part, i) => {
        sources[`model.${field}[${i}]`] = marketPathOf(part.sources, `model.${field}`)!;
        return (part.spec as Fields)[field];
      });
      if (values.some((value) => value !== undefined)) spec[field] = values.map((value) => value ?? []);
    }
    return spec;
  }

  private joint(
    names: readonly string[],
    parts: MarketModel[],
    currency: string,
    sources: Record<string, string>,
  ): Fields {
    for (const [i, { spec, sources: own }] of parts.entries()) {
      if (!Object.hasOwn(JOINABLE, spec.type)) {
        const message = `${own.model} is of type "${spec.type}", which cannot stand beside other underlyings or pay in another currency. Use ${alternatives(Object.keys(JOINABLE))}.`;
        throw new WasmonteError("unsupported", message, { field: `${own.model}.type` });
      }
      for (const [part, path] of Object.entries(own)) sources[part.replace("model", `model.assets[${i}]`)] = path;
    }
    const quanto = names.map((name) => {
      const home = this.currencyOf(name);
      return home === currency ? 0 : this.covariance(name, home) - this.covariance(name, currency);
    });
    return { type: "joint", assets: parts.map(({ spec }) => spec), quanto };
  }

  /** The derivatives of an underlying's `quanto`, which is a difference of two products of a correlation and a volatility. */
  private quantoSlopes(name: string, currency: string): [path: string, slope: number][] {
    const home = this.currencyOf(name);
    return (home === currency ? [] : [home, currency]).flatMap((each, i): [string, number][] => {
      if (each === this.market.currency) return [];
      const [{ volatility }, { value, path }, sign] = [
        this.market.fx(each),
        this.correlations.between(name, each),
        1 - 2 * i,
      ];
      if (volatility === undefined) return [];
      const byVolatility: [string, number] = [`${entryPath("market.fx", each)}.volatility`, sign * value];
      return path ? [byVolatility, [path, sign * volatility]] : [byVolatility];
    });
  }

  /** The correlation of an underlying with a currency's price, times the volatility of that price. */
  private covariance(name: string, currency: string): number {
    if (currency === this.market.currency) return 0;
    const { volatility } = this.market.fx(currency);
    const { value } = this.correlations.between(name, currency);
    return value && value * parseValue(volatilityField, volatility, `${entryPath("market.fx", currency)}.volatility`);
  }
}

function curvesInYears(market: MarketData, value: unknown, path: string): unknown {
  if (Array.isArray(value) && value.some(isRecord))
    return value.map((each, i) => curvesInYears(market, each, `${path}[${i}]`));
  return market.timesInYears(value, path);
}
