// The leading principal components of a covariance matrix, and how they move with it.
import { addScaled, rowOf } from "../../../numerics/linalg/matrix.js";
import { symmetricEigen } from "../../../numerics/linalg/symmetric-eigen.js";
import { dot } from "../../../numerics/linalg/vectors.js";

/** Eigenvalues that are closer than this share of the largest are one. */
const SAME_EIGENVALUE = 1e-12;

/** A covariance matrix, row after row, with its eigenvalues, largest first, and their eigenvectors. */
export interface Decomposition {
  covariance: Float64Array;
  values: Float64Array;
  vectors: Float64Array[];
}

export function decompose(covariance: Float64Array, size: number): Decomposition {
  const { values, vectors } = symmetricEigen(covariance, size);
  return {
    covariance,
    values: values.map((value) => Math.max(value, 0)),
    vectors: Array.from(values, (_, k) => {
      const vector = rowOf(vectors, size, k);
      // An eigenvector's sign is arbitrary. This one makes the first factor move the variables up.
      return vector.reduce((sum, x, i) => sum + x / (i + 1), 0) < 0 ? vector.map((x) => -x) : vector;
    }),
  };
}

/**
 * Component k of a covariance that is `change` away, to first order. It turns towards a component j that is left out by
 * Mⱼₖ / (λₖ − λⱼ), for M = Vᵀ · change · V, as any eigenvector does. Among those that are kept only the covariance counts,
 * and Mⱼₖ / (λₖ + λⱼ) gives it without dividing by a gap.
 */
function nearbyComponent(
  { values, vectors }: Decomposition,
  change: Float64Array,
  k: number,
  kept: number,
): Float64Array {
  const size = values.length;
  const [pushed, component] = [new Float64Array(size), vectors[k].slice()];
  for (let i = 0; i < size; i++) pushed[i] = dot(rowOf(change, size, i), vectors[k]);
  for (let j = 0; j < size; j++) {
    const gap = j < kept ? values[k] + values[j] : values[k] - values[j];
    if (gap > SAME_EIGENVALUE * values[0]) addScaled(component, vectors[j], dot(vectors[j], pushed) / gap);
  }
  return component;
}

/**
 * A row of `factors` loadings for each variable: the leading principal components, with each row scaled back to its
 * whole variance. `covariance` is the one that was decomposed, or one near it.
 */
export function principalLoadings(base: Decomposition, covariance: Float64Array, factors: number): Float64Array[] {
  const size = base.values.length;
  const kept = Math.min(factors, size);
  const change = covariance === base.covariance ? undefined : covariance.slice();
  if (change) addScaled(change, base.covariance, -1);
  const rows = Array.from({ length: size }, () => new Float64Array(factors));
  for (let k = 0; k < kept; k++) {
    const [component, root] = [
      change ? nearbyComponent(base, change, k, kept) : base.vectors[k],
      Math.sqrt(base.values[k]),
    ];
    for (let i = 0; i < size; i++) rows[i][k] = component[i] * root;
  }
  for (const [i, row] of rows.entries()) {
    const [explained, variance] = [dot(row, row), Math.max(covariance[i * size + i], 0)];
    const scale = Math.sqrt(variance / explained);
    if (explained > 0) for (let k = 0; k < kept; k++) row[k] *= scale;
    // A variable that no leading component touches still needs its variance.
    else row[0] = Math.sqrt(variance);
  }
  return rows;
}
