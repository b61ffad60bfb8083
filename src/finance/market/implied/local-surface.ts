// The local volatility of an implied surface: checked, fitted once, and kept for every model that has the same quotes.
import { WasmonteError } from "../../../errors.js";
import { bisect } from "../../../numerics/bisect.js";
import { square } from "../../../numerics/elementary.js";
import type { ForwardTerms } from "../forward.js";
import { SmileTable } from "../smiles.js";
import { staticArbitrages } from "./arbitrage.js";
import { fitSurface, type SurfaceFit } from "./fit.js";
import {
  blackQuote,
  type ImpliedSurface,
  QUOTE_RANGE,
  quotedMarket,
  quotePath,
  type Slice,
  SURFACE_FIELD,
} from "./quotes.js";

/** A fit takes about 30 kB. */
const KEPT_SURFACES = 1024;
/** A quote that moves by less than this volatility has only been rounded. */
const LEAST_REPAIR = 1e-4;
/** Without `repair`, a fit may miss a quote by this volatility, or else by this share of the forward in price. */
const WIDEST_MISS = 5e-4;
const NEGLIGIBLE_PRICE = 1e-6;
const LISTED_FAULTS = 4;

/** A quote that was moved to free a surface of arbitrage or noise. */
export interface SurfaceRepair {
  /** Its path, such as `"market.underlyings.AAA.impliedVolatility.values[1][3]"`. */
  field: string;
  quoted: number;
  /** The implied volatility that the model gives there. */
  repaired: number;
}

/** A local volatility in log Z, with a family of one smile for each slice. */
export interface LocalSurface extends SurfaceFit {
  smiles: SmileTable;
  /** Empty without `repair`. */
  repairs: SurfaceRepair[];
}

function refusal(complaint: string, faults: readonly string[], field: string): WasmonteError {
  const more = faults.length > LISTED_FAULTS ? `; and ${faults.length - LISTED_FAULTS} more` : "";
  const listed = faults.slice(0, LISTED_FAULTS).join("; ").replaceAll(`${SURFACE_FIELD}.`, "") + more;
  const remedy =
    "Correct those quotes, leave them out with null, or add repair: true to the surface to have them moved.";
  return new WasmonteError("invalid-argument", `${SURFACE_FIELD} ${complaint}: ${listed}. ${remedy}`, { field });
}

function requireNoArbitrage(slices: readonly Slice[]): void {
  const found = staticArbitrages(slices);
  if (found.length === 0) return;
  const faults = found.map(
    ({ kind, legs }) => `a ${kind} of ${legs.map(({ slice, quote }) => quotePath(slice, quote)).join(", ")}`,
  );
  throw refusal("allows static arbitrage", faults, SURFACE_FIELD);
}

/** The quotes that the fit misses by more than `least`, in volatility, and by more than `leastPrice`. */
function missedQuotes({ market, equation, fitted }: SurfaceFit, least: number, leastPrice: number): SurfaceRepair[] {
  return market.slices.flatMap((slice, i) =>
    slice.quotes.flatMap((quote) => {
      const price = equation.priceOf(fitted[i].calls, quote);
      if (Math.abs(price - quote.price) <= Math.max(least * quote.vega, leastPrice * slice.forward)) return [];
      const isEnough = (volatility: number): boolean => blackQuote(slice, { ...quote, volatility }).price >= price;
      const [, repaired] = bisect(QUOTE_RANGE[0] / 2, 2 * QUOTE_RANGE[1], isEnough);
      return { field: quotePath(slice, quote), quoted: quote.volatility, repaired };
    }),
  );
}

function build(surface: ImpliedSurface, terms: ForwardTerms): LocalSurface {
  const market = quotedMarket(surface, terms);
  const strict = !surface.repair && !surface.bumped;
  if (strict) requireNoArbitrage(market.slices);
  const fit = fitSurface(market);
  const repairs = surface.repair
    ? missedQuotes(fit, LEAST_REPAIR, 0)
    : missedQuotes(fit, WIDEST_MISS, NEGLIGIBLE_PRICE);
  if (strict && repairs.length > 0) {
    const worstFirst = repairs.sort((a, b) => square(b.repaired - b.quoted) - square(a.repaired - a.quoted));
    const faults = worstFirst.map(
      ({ field, quoted, repaired }) => `${field} is ${quoted}, where ${repaired.toFixed(4)} would fit`,
    );
    throw refusal("is too jagged or too near arbitrage for a local volatility to reprice", faults, SURFACE_FIELD);
  }
  const families = fit.fitted.map(({ smile: { knots, volatilities } }) => ({
    knots,
    points: knots,
    lines: [volatilities],
  }));
  return { ...fit, smiles: new SmileTable(families), repairs };
}

/** By contents, least recently used first: one underlying appears in many models, and on a worker in many copies. */
const kept = /* @__PURE__ */ new Map<string, LocalSurface>();

/** The fitted surface. Throws if the quotes allow arbitrage or cannot be fitted, unless they ask for `repair`. */
export function localSurfaceOf(surface: ImpliedSurface, terms: ForwardTerms): LocalSurface {
  const key = JSON.stringify([terms.spot, terms.rate, terms.dividend, terms.dividends, surface]);
  const found = kept.get(key) ?? build(surface, terms);
  kept.delete(key);
  kept.set(key, found);
  if (kept.size > KEPT_SURFACES) kept.delete(kept.keys().next().value!);
  return found;
}
