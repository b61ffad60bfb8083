// A trade against a market, to the plain model and product that the engine prices.
import { invalid, WasmonteError } from "../../errors.js";
import type { Warning } from "../../statistics/estimate.js";
import { dateField } from "../market/clock.js";
import type { ForwardTerms } from "../market/forward.js";
import { type History, historyOf } from "../market/history.js";
import { localSurfaceOf, type SurfaceRepair } from "../market/implied/local-surface.js";
import type { ImpliedSurface } from "../market/implied/quotes.js";
import { MarketData, memoised } from "../market/market.js";
import { type MarketModel, MarketModels, marketPathOf, type Sources, withMarketPaths } from "../models/from-market.js";
import type { ModelSpec } from "../models/models.js";
import { agedProduct } from "../products/ageing.js";
import { productInYears } from "../products/dated.js";
import type { ProductSpec } from "../products/products.js";
import type { ProductControl } from "./user-controls.js";

const EXPIRED: Warning = { code: "expired", message: "The trade ended before the valuation date, so it is worth 0." };
const NO_START: Warning = {
  code: "history-ignored",
  message: "The path is watched from today on. Give product.start, the trade's first date, to have past fixings count.",
};
const COUNTED_DATES: Warning = {
  code: "history-ignored",
  message: "A count of dates is spaced from today, so it has no past. List the dates, or give { start, frequency }.",
};
/** What is left of an expired trade: nothing, paid today. */
const NOTHING: ProductSpec = { type: "expression", payoff: "0", maturity: 0 };

/** A trade's own terms. It has a `model`, or else an `underlying` of the market. */
export interface Contract {
  model?: unknown;
  underlying?: string | readonly string[];
  product: unknown;
  currency?: string;
  controlVariate: boolean | readonly ProductControl[];
}

/** What a trade's result and its risk need to know of its market. Trades that differ in none of this share one object. */
export interface MarketContext {
  underlyings: readonly string[];
  /** Absent without a market. */
  currency?: string;
  /** Empty where the model's numbers are the user's own. */
  sources: Sources;
  derived?: MarketModel["derived"];
  warnings: readonly Warning[];
  repairs: readonly SurfaceRepair[];
  expired?: boolean;
}

/** A trade with its times in years from today, and its past worked into its terms. */
export interface ResolvedTrade {
  model: ModelSpec;
  product: ProductSpec;
  controlVariate: Contract["controlVariate"];
  context: MarketContext;
}

/** The quotes that were moved in a checked model of one asset. It fits the surface, and throws if that is refused. */
function repairsOf(spec: ModelSpec): SurfaceRepair[] {
  if (spec.type !== "local-volatility" || !spec.impliedVolatility) return [];
  return localSurfaceOf(spec.impliedVolatility as ImpliedSurface, spec as ForwardTerms).repairs;
}

/** The warning of a trade whose model has these repairs. */
function repairWarnings(repairs: readonly SurfaceRepair[]): Warning[] {
  if (repairs.length === 0) return [];
  const distance = ({ quoted, repaired }: SurfaceRepair): number => Math.abs(repaired - quoted);
  const { field, quoted, repaired } = repairs.reduce((most, each) => (distance(each) > distance(most) ? each : most));
  const message = `The repair moved ${repairs.length} of the implied volatilities. The largest move is of ${field}, from ${quoted} to ${repaired.toFixed(4)}.`;
  return [{ code: "surface-repaired", message }];
}

const plainContexts = /* @__PURE__ */ new WeakMap<ModelSpec, MarketContext>();

/** Without a market, a checked model has something to tell only if it asks for its quotes to be repaired. */
export function plainContext(model: ModelSpec): MarketContext | undefined {
  if (model.type !== "local-volatility" || !model.impliedVolatility?.repair) return undefined;
  if (!plainContexts.has(model)) {
    const repairs = repairsOf(model).map((repair) => ({ ...repair }));
    plainContexts.set(model, { underlyings: [], sources: {}, warnings: repairWarnings(repairs), repairs });
  }
  return plainContexts.get(model);
}

/** Resolves the trades of one job against its market, which is checked and built once for each underlying. */
export class TradeResolver {
  readonly market: MarketData;
  private readonly models: MarketModels;
  private readonly contexts = new Map<string, MarketContext>();

  constructor(market: unknown) {
    this.market = new MarketData(market);
    this.models = new MarketModels(this.market);
  }

  /** `ownHistory` stands in for those parts of the market's. */
  resolve(
    { model, underlying, product, controlVariate, ...contract }: Contract,
    ownHistory?: Partial<History>,
  ): ResolvedTrade {
    if ((model === undefined) === (underlying === undefined)) {
      const fault = model === undefined ? "underlying is missing" : "underlying and model are both given";
      const message = `${fault}: a trade names underlyings of the market, or else has a model of its own.`;
      throw new WasmonteError("invalid-argument", message, { field: "underlying" });
    }
    const names = typeof underlying === "string" ? [underlying] : (underlying ?? []);
    const history = { ...historyOf(this.market, names), ...ownHistory };
    const inYears = productInYears(product, this.market.clock);
    const aged = agedProduct(inYears, history);
    if (!aged) return this.expired(names, contract.currency);

    const currency = contract.currency ?? this.commonCurrency(names);
    const found = names.length > 0 ? this.models.of(names, currency) : this.models.own(model, currency);
    const controls =
      typeof controlVariate === "boolean"
        ? controlVariate
        : controlVariate.map((control) => ({
            ...control,
            product: agedProduct(productInYears(control.product, this.market.clock), history) ?? NOTHING,
          }));
    const context = this.contextOf(
      names,
      currency,
      found,
      this.historyWarning(product as Record<string, unknown>, names),
    );
    return { model: found.spec, product: aged, controlVariate: controls, context };
  }

  /** An expired trade needs no market data, so it is still worth 0 once its underlying has left the market. */
  private expired(names: readonly string[], currency: string | undefined): ResolvedTrade {
    const known = names.length > 0 && this.market.has("underlyings", names[0]);
    const own: unknown = known ? this.market.given.underlyings![names[0]]?.currency : undefined;
    currency ??= typeof own === "string" ? own : this.market.currency;
    const several = names.length > 1 ? { spot: names.map(() => 1), correlation: 0 } : { spot: 1 };
    return {
      model: { type: "black-scholes", ...several, rate: 0, volatility: 0 },
      product: NOTHING,
      controlVariate: false,
      context: { underlyings: names, currency, sources: {}, warnings: [EXPIRED], repairs: [], expired: true },
    };
  }

  private commonCurrency(names: readonly string[]): string {
    const currencies = [...new Set(names.map((name) => this.models.currencyOf(name)))];
    if (currencies.length <= 1) return currencies[0] ?? this.market.currency;
    throw invalid(
      "currency",
      undefined,
      `the currency of the payments, since the underlyings are in ${currencies.join(" and ")}`,
    );
  }

  /** For a product whose dates begin today, whatever day that is, on underlyings that have a past. */
  private historyWarning(product: Record<string, unknown>, names: readonly string[]): Warning | undefined {
    const { monitoring, fixings = monitoring, events, maturity, start, knocked, pastExtreme, pastFixings } = product;
    if ([start, knocked, pastExtreme, pastFixings].some((field) => field !== undefined)) return undefined;
    if (!names.some((name) => this.market.underlying(name).fixings)) return undefined;
    if (monitoring === "continuous") return NO_START;
    const lists = Array.isArray(events) ? events.map((event) => event?.on) : [fixings];
    return lists.some((dates) => typeof dates === "number" && dates > 1) && dateField.accepts(maturity)
      ? COUNTED_DATES
      : undefined;
  }

  /** The price of one unit of a trade's currency, in the market's. */
  fxRate({ currency, expired }: MarketContext): number {
    return expired ? 1 : this.market.fx(currency!).spot;
  }

  /** Fitting here, once, lets a refusal name the market's own paths. */
  private readonly repairsOf = memoised((name): SurfaceRepair[] => {
    const { spec, sources } = this.models.of([name], this.models.currencyOf(name));
    const repairs = withMarketPaths(sources, () => repairsOf(spec));
    return repairs.map((repair) => ({ ...repair, field: marketPathOf(sources, repair.field)! }));
  });

  private contextOf(names: readonly string[], currency: string, model: MarketModel, warning?: Warning): MarketContext {
    const { spec, sources, derived } = model;
    const own = names.length === 0 ? plainContext(spec)?.repairs : undefined;
    const key = JSON.stringify([currency, names, warning?.message, names.length === 0 && sources, own]);
    let context = this.contexts.get(key);
    if (!context) {
      const repairs = own ?? [...new Set(names)].flatMap(this.repairsOf);
      const warnings = [...repairWarnings(repairs), ...(warning ? [warning] : [])];
      this.contexts.set(key, (context = { underlyings: [...names], currency, sources, derived, warnings, repairs }));
    }
    return context;
  }
}
