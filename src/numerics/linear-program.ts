const NEGLIGIBLE = 1e-12;

/**
 * The largest gains · x over x ≥ 0 with rows · x ≤ bounds, or Infinity. No bound is negative, so the simplex method
 * starts from 0. Bland's (1977) rule keeps it from cycling. Entries should be of the order of 1.
 */
export function maximizeLinear(
  gains: readonly number[],
  rows: readonly (readonly number[])[],
  bounds: readonly number[],
): number {
  const size = gains.length;
  const costs = [...gains.map((gain) => -gain), 0];
  const table = rows.map((row, i) => [...row, bounds[i]]);
  const [free, basic] = [gains.map((_, j) => j), rows.map((_, i) => size + i)];
  for (;;) {
    let column = -1;
    for (let j = 0; j < size; j++) if (costs[j] < -NEGLIGIBLE && (column < 0 || free[j] < free[column])) column = j;
    if (column < 0) return costs[size];

    let [leaving, least] = [-1, Infinity];
    table.forEach((row, i) => {
      const ratio = row[column] > NEGLIGIBLE ? Math.max(0, row[size]) / row[column] : Infinity;
      if (ratio < least || (ratio === least && basic[i] < basic[leaving])) [leaving, least] = [i, ratio];
    });
    if (leaving < 0) return Infinity;

    const pivots = table[leaving];
    const pivot = pivots[column];
    pivots[column] = 1;
    for (let j = 0; j <= size; j++) pivots[j] /= pivot;
    for (const row of [...table, costs]) {
      if (row === pivots) continue;
      const factor = row[column];
      row[column] = 0;
      for (let j = 0; j <= size; j++) row[j] -= factor * pivots[j];
    }
    [free[column], basic[leaving]] = [basic[leaving], free[column]];
  }
}
