// The covariance of the forwards' logarithms over a span.
import { exp } from "../../../numerics/elementary.js";
import { GAUSS_3 } from "../../../numerics/gauss-legendre.js";
import { addScaled, rowOf } from "../../../numerics/linalg/matrix.js";
import { dot } from "../../../numerics/linalg/vectors.js";
import type { ForwardCurve } from "./forward-curve.js";

/** The volatility of a forward that is fixed in s years is in proportion to (a + b·s) · exp(−c·s) + d (Rebonato 1999). */
export type Hump = Record<"a" | "b" | "c" | "d", number>;

/** The forwards with their volatilities and correlations. */
export interface Dynamics {
  curve: ForwardCurve;
  volatilities: readonly number[];
  hump: Hump | undefined;
  /** Row after row. */
  correlations: Float64Array;
}

/** With c · panel this small, Gauss's rule of 3 points is good to 1e-8. */
const PANEL_DECAY = 0.2;

/** Of the forwards from `first` on, over a span in which they all live. It is a square matrix of their number. */
export function covarianceOver(
  { curve, volatilities, hump, correlations }: Dynamics,
  first: number,
  from: number,
  to: number,
): Float64Array {
  const size = curve.size - first;
  const products = new Float64Array(size * size);
  const panels = hump ? Math.max(1, Math.ceil((hump.c * (to - from)) / PANEL_DECAY)) : 1;
  const width = (to - from) / panels;
  for (let panel = 0; panel < panels; panel++) {
    for (const [node, weight] of GAUSS_3) {
      const levels = Float64Array.from(volatilities.slice(first), (volatility, i) => {
        const left = curve.starts[first + i] - (from + (panel + node) * width);
        return hump ? volatility * ((hump.a + hump.b * left) * exp(-hump.c * left) + hump.d) : volatility;
      });
      levels.forEach((level, i) => addScaled(rowOf(products, size, i), levels, weight * width * level));
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) products[i * size + j] *= correlations[(first + i) * curve.size + first + j];
  }
  return products;
}

/** xᵀ · matrix · x. */
export function quadraticForm(x: Float64Array, matrix: Float64Array): number {
  return x.reduce((sum, weight, i) => sum + weight * dot(rowOf(matrix, x.length, i), x), 0);
}
