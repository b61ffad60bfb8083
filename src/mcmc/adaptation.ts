// Adaptation during the burn-in. Each chain adapts alone, so chains stay independent. Nothing adapts after the burn-in,
// so the kept draws come from a true Markov chain.
import { covarianceFactor } from "../samplers/multivariate/factor.js";
import { type Adaptation, METHODS } from "./methods.js";
import type { ChainSettings } from "./options.js";

/** A run of steps with one method and one setting of the adaptation. */
export interface ChainPhase {
  /** The index of its first step, and of the step after its last. */
  start: number;
  end: number;
  method: ChainSettings["method"];
  /** What is estimated from its points, for the phases after it. */
  learns: Adaptation;
  /** The Robbins–Monro gain that steers a random walk's step size: 0 for a fixed one. */
  gain: number;
}

/** The covariance is estimated afresh in each of some windows, which end at these fractions of the burn-in. */
const WINDOW_ENDS = [1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 7 / 8];
/** Up to this share, slice sampling looks for the mass: unlike a random walk, it copes with scales that are far out. */
const SEARCH_END = 1 / 8;
const SHORTEST_WINDOW = 10;

export function phasesOf(settings: ChainSettings): ChainPhase[] {
  const { method, burnIn, draws, thin, adapt = true } = settings;
  const adapted = adapt ? METHODS[method].learns(settings) : "nothing";
  const phases: ChainPhase[] = [];
  let start = 0;
  for (const share of adapted === "nothing" ? [1] : [...WINDOW_ENDS, 1]) {
    const end = Math.floor(share * burnIn);
    if (end - start < (share < 1 ? SHORTEST_WINDOW : 1)) continue;
    const searches = adapted === "covariance" && share <= SEARCH_END;
    // With this gain a step can change by a large factor within the phase, and yet ends near its best size.
    const gain = adapted === "nothing" ? 0 : Math.min(0.5, 1 / Math.sqrt(end - start));
    // Coordinates that are still on their way to the mass seem correlated, and would be tied to each other's scales.
    const learns = share === 1 ? "nothing" : share < SEARCH_END ? "variances" : adapted;
    phases.push({ start, end, method: searches ? "slice" : method, learns, gain });
    start = end;
  }
  return [...phases, { start, end: burnIn + draws * thin, method, learns: "nothing", gain: 0 }];
}

/** The running mean of a window's points, and the lower triangle of their sums of products (Welford 1962). */
export interface RunningCovariance {
  count: number;
  mean: Float64Array;
  products: Float64Array;
}

export function emptyWindow(dimension: number): RunningCovariance {
  return { count: 0, mean: new Float64Array(dimension), products: new Float64Array(dimension * dimension) };
}

export function addToWindow(window: RunningCovariance, points: Float64Array): void {
  const { mean, products } = window;
  const dimension = mean.length;
  for (let at = 0; at < points.length; at += dimension) {
    const count = ++window.count;
    for (let i = 0; i < dimension; i++) {
      const shift = points[at + i] - mean[i];
      mean[i] += shift / count;
      for (let j = 0; j <= i; j++) products[i * dimension + j] += shift * (points[at + j] - mean[j]);
    }
  }
}

/** The Cholesky factor of a window's covariance. The shorter the window, the more its correlations shrink toward 0. */
export function adaptedFactor(
  { count, mean, products }: RunningCovariance,
  old: Float64Array,
  correlated: boolean,
): Float64Array {
  const dimension = mean.length;
  // A random walk needs some d² steps to see d dimensions. The small constant keeps the matrix regular.
  const shortfall = (10 * dimension * dimension) / count;
  const shrinkage = correlated ? 1 / (1 + 1e-8 + shortfall * shortfall) : 0;
  const covariance = Array.from(mean, (_, i) =>
    Array.from(mean, (_, j) => {
      const entry = products[Math.max(i, j) * dimension + Math.min(i, j)] / count;
      // A coordinate that has not moved keeps its scale.
      return i === j ? entry || old[i * dimension + i] * old[i * dimension + i] : shrinkage * entry;
    }),
  );
  return covarianceFactor(covariance, "The adapted covariance");
}
