// How the factors move the living forwards in a step.
import { invalid } from "../../../errors.js";
import { addScaled, rowOf } from "../../../numerics/linalg/matrix.js";
import { dot } from "../../../numerics/linalg/vectors.js";
import { covarianceOver, type Dynamics, principalLoadings, quadraticForm } from "./covariance.js";

/** A row of loadings for each forward from `first` on, over a span in which they all live. */
export type Loadings = (first: number, from: number, to: number) => Float64Array[];

export function plainLoadings(dynamics: Dynamics, factors: number): Loadings {
  return (first, from, to) =>
    principalLoadings(covarianceOver(dynamics, first, from, to), dynamics.curve.size - first, factors);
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

  return (first, from, to) => {
    const size = curve.size - first;
    const forwardCovariance = covarianceOver(dynamics, first, from, to);
    const map = weights.slice(first).map((row) => row.subarray(first));
    const mapped = map.map((row) => row.map((_, k) => dot(row, rowOf(forwardCovariance, size, k))));
    const swapCovariance = Float64Array.from(mapped.flatMap((left) => map.map((right) => dot(left, right))));
    const rows = principalLoadings(swapCovariance, size, factors).map((row, i) =>
      row.map((x) => x * scales[first + i]),
    );
    // The map is upper triangular.
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) addScaled(rows[i], rows[k], -map[i][k]);
      rows[i] = rows[i].map((x) => x / map[i][i]);
    }
    return rows;
  };
}
