// How the factors move the living forwards in a step.
import { invalid } from "../../../errors.js";
import { addScaled, rowOf } from "../../../numerics/linalg/matrix.js";
import { dot } from "../../../numerics/linalg/vectors.js";
import { decompose, type Decomposition, principalLoadings } from "./components.js";
import { covarianceOver, type Dynamics, quadraticForm } from "./covariance.js";

/** One step's row of loadings for each living forward, and the eigensystem that they came from. */
export interface StepLoadings {
  rows: Float64Array[];
  decomposition: Decomposition;
}

/**
 * The loadings of the forwards from `first` on, over a span in which they all live. `near` is the eigensystem of the same
 * step in a model that differs slightly, which then serves for this one.
 */
export type Loadings = (first: number, from: number, to: number, near?: Decomposition) => StepLoadings;

export function plainLoadings(dynamics: Dynamics, factors: number): Loadings {
  return (first, from, to, near) => {
    const covariance = covarianceOver(dynamics, first, from, to);
    const decomposition = near ?? decompose(covariance, dynamics.curve.size - first);
    return { rows: principalLoadings(decomposition, covariance, factors), decomposition };
  };
}

/**
 * Loadings that give each swaption from `starts[i]` to the curve's end the Black volatility `targets[i − 1]`, as in
 * section 12.4 of Jäckel (2002). A step's covariance is mapped to the swap rates, reduced there, scaled and mapped
 * back, so the fit holds for any number of factors.
 */
export function calibratedLoadings(dynamics: Dynamics, factors: number, targets: readonly number[]): Loadings {
  const { curve } = dynamics;
  const weights = curve.starts.map((_, i) => curve.swapWeights(i, curve.size));
  const scales = curve.starts.map((expiry, i) => {
    if (i === 0 || targets[i - 1] === 0) return 0;
    const variance = quadraticForm(weights[i].subarray(i), covarianceOver(dynamics, i, 0, expiry));
    if (variance > 0) return targets[i - 1] * Math.sqrt(expiry / variance);
    throw invalid("model.volatility", dynamics.volatilities, "above 0, to give the swaptions a volatility to scale");
  });

  return (first, from, to, near) => {
    const size = curve.size - first;
    const forwardCovariance = covarianceOver(dynamics, first, from, to);
    const map = weights.slice(first).map((row) => row.subarray(first));
    const mapped = map.map((row) => row.map((_, k) => dot(row, rowOf(forwardCovariance, size, k))));
    const swapCovariance = new Float64Array(size * size);
    mapped.forEach((left, i) => map.forEach((right, j) => (swapCovariance[i * size + j] = dot(left, right))));
    const decomposition = near ?? decompose(swapCovariance, size);
    const rows = principalLoadings(decomposition, swapCovariance, factors).map((row, i) =>
      row.map((x) => x * scales[first + i]),
    );
    // The map is upper triangular.
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) addScaled(rows[i], rows[k], -map[i][k]);
      rows[i] = rows[i].map((x) => x / map[i][i]);
    }
    return { rows, decomposition };
  };
}
