// Goodness of fit, written apart from the library so that a fault there cannot hide itself.

/** A true sampler passes this many standard deviations about once in 300,000 tests. */
export const Z_LIMIT = 4.5;

/** Pearson's statistic for counts against cell probabilities, as a normal score (Wilson and Hilferty 1931). */
export function chiSquaredScore(counts, probabilities) {
  const size = counts.reduce((sum, count) => sum + count, 0);
  let statistic = 0;
  probabilities.forEach((p, cell) => (statistic += (counts[cell] - size * p) ** 2 / (size * p)));
  const spread = 2 / (9 * (probabilities.length - 1));
  return (Math.cbrt(statistic / (probabilities.length - 1)) - 1 + spread) / Math.sqrt(spread);
}

/** The score of `values` against a law known by its distribution function: P(X ≤ edges[i]) = levels[i]. */
export function fitScore(values, edges, levels) {
  const counts = new Array(edges.length + 1).fill(0);
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) return Infinity;
    let low = 0;
    for (let high = edges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (values[i] <= edges[middle]) high = middle;
      else low = middle + 1;
    }
    counts[low]++;
  }
  return chiSquaredScore(
    counts,
    [...levels, 1].map((level, i) => level - (levels[i - 1] ?? 0)),
  );
}

/** The score of values that should be uniform on (0, 1). */
export function uniformScore(values, cells = 100) {
  const levels = Array.from({ length: cells - 1 }, (_, i) => (i + 1) / cells);
  return fitScore(values, levels, levels);
}

/** How many standard errors the mean of `values` is from `expected`. */
export function meanScore(values, expected) {
  const mean = values.reduce((sum, x) => sum + x, 0) / values.length;
  const variance = values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1);
  return Math.abs(mean - expected) / Math.sqrt(variance / values.length);
}
