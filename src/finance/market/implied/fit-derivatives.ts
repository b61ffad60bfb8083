// How a fitted local volatility moves with what it was fitted to. The fit solves R(log σ, inputs) = 0, so by the implicit
// function theorem d log σ = −J⁻¹ dR, for J = ∂R / ∂log σ. A smile moves only its own and later expiries, so J is block
// lower triangular. It is worked out once for each surface.
import { WasmonteError } from "../../../errors.js";
import { log } from "../../../numerics/elementary.js";
import { LinearSystem } from "../../../numerics/linalg/linear-system.js";
import { dot } from "../../../numerics/linalg/vectors.js";
import type { ForwardTerms } from "../forward.js";
import { NUDGE, nudgedSmile, residualsOf, type SurfaceFit } from "./fit.js";
import type { Smile } from "./forward-equation.js";
import { blackQuote, type ImpliedSurface, quotedMarket, type Slice } from "./quotes.js";

/** J takes half the square of this many doubles. */
const MOST_QUOTES = 3000;

/** The derivatives of one slice's residuals. Each inner array has an entry for each residual. */
interface SliceDerivatives {
  residuals: number[];
  /** By the logarithm of each knot's volatility, for the knots of all earlier slices in turn. */
  byEarlier: Float64Array[];
  byOwn: LinearSystem;
  /** By each of its quoted volatilities. */
  byQuote: Float64Array[];
}

function withQuoteRaised(slice: Slice, raised: number): Slice {
  const quotes = slice.quotes.map((quote, i) =>
    i === raised ? blackQuote(slice, { ...quote, volatility: quote.volatility + NUDGE }) : quote,
  );
  return { ...slice, quotes };
}

function differentiate({ market, equation, fitted }: SurfaceFit): SliceDerivatives[] {
  const { slices, dividends } = market;
  if (slices.reduce((count, { quotes }) => count + quotes.length, 0) > MOST_QUOTES) {
    const message = `Sensitivities take an implied surface of up to ${MOST_QUOTES} quotes. Thin its strikes out.`;
    throw new WasmonteError("limit-exceeded", message, { field: "sensitivities" });
  }
  // The calls so far under each earlier knot's nudge.
  let nudgedCalls: Float64Array[] = [];
  return slices.map((slice, i) => {
    const { smile } = fitted[i];
    const start = i === 0 ? equation.payoff() : fitted[i - 1].calls;
    const evolutions = [
      ...nudgedCalls.map((calls) => ({ calls, smile, dividends })),
      ...smile.knots.map((_, knot) => ({ calls: start, smile: nudgedSmile(smile, knot), dividends })),
    ];
    nudgedCalls = equation.advance(evolutions, slices[i - 1]?.expiry ?? 0, slice.expiry);
    const residuals = residualsOf(equation, slice, fitted[i]);
    const slopes = (nudged: number[]): Float64Array => Float64Array.from(nudged, (x, j) => (x - residuals[j]) / NUDGE);
    const byEarlier = nudgedCalls.map((calls, j) =>
      slopes(residualsOf(equation, slice, { smile: evolutions[j].smile, calls })),
    );
    const byOwn = byEarlier.splice(-residuals.length);
    return {
      residuals,
      byEarlier,
      byOwn: new LinearSystem(residuals.length, (row, column) => byOwn[column][row]),
      byQuote: residuals.map((_, j) => slopes(residualsOf(equation, withQuoteRaised(slice, j), fitted[i]))),
    };
  });
}

const known = /* @__PURE__ */ new WeakMap<SurfaceFit, SliceDerivatives[]>();

function derivativesOf(fit: SurfaceFit): SliceDerivatives[] {
  if (!known.has(fit)) known.set(fit, differentiate(fit));
  return known.get(fit)!;
}

/**
 * From the derivatives of a value by each knot's volatility, `[slice][knot]`, to those by each quote, in the same order:
 * entry [i][j] belongs to `values[slices[i].row][slices[i].quotes[j].column]`. Any other quote has no effect.
 */
export function pullBack(fit: SurfaceFit, byKnot: readonly ArrayLike<number>[]): number[][] {
  const derivatives = derivativesOf(fit);
  const byLog = fit.fitted.flatMap(({ smile }, i) => smile.volatilities.map((each, knot) => each * byKnot[i][knot]));
  const byQuote: number[][] = [];
  for (let i = derivatives.length - 1; i >= 0; i--) {
    const { byEarlier, byOwn } = derivatives[i];
    const multipliers = byOwn.solveTransposed(byLog.splice(byEarlier.length));
    byEarlier.forEach((slopes, knot) => (byLog[knot] -= dot(slopes, multipliers)));
    byQuote[i] = derivatives[i].byQuote.map((slopes) => -dot(slopes, multipliers));
  }
  return byQuote;
}

/**
 * The smiles after a small change of the spot, the curves, the dividends or the quotes, to first order. It costs one
 * pass of the forward equation, and has none of the noise of a new fit. The times must be as they were.
 */
export function nearbySmiles(fit: SurfaceFit, surface: ImpliedSurface, terms: ForwardTerms): Smile[] {
  const { slices, dividends } = quotedMarket(surface, terms, fit.market);
  const changes: number[] = [];
  let calls = fit.equation.payoff();
  return derivativesOf(fit).map(({ residuals, byEarlier, byOwn }, i) => {
    const { volatilities } = fit.fitted[i].smile;
    const smile = { knots: slices[i].quotes.map(({ strike }) => log(strike)), volatilities };
    [calls] = fit.equation.advance([{ calls, smile, dividends }], slices[i - 1]?.expiry ?? 0, slices[i].expiry);
    const gaps = residualsOf(fit.equation, slices[i], { smile, calls }).map((x, j) => residuals[j] - x);
    byEarlier.forEach((slopes, knot) => slopes.forEach((slope, j) => (gaps[j] -= slope * changes[knot])));
    const own = byOwn.solve(gaps);
    changes.push(...own);
    return { knots: smile.knots, volatilities: volatilities.map((each, knot) => each * (1 + own[knot])) };
  });
}
