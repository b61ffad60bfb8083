// The shortest vector of an integer lattice: exact LLL reduction, then a search of what it leaves possible.

/** Gram–Schmidt data in whole numbers (de Weger 1987): μ[i][j] = scaled[i][j] / volumes[j + 1]. */
interface Orthogonalised {
  basis: bigint[][];
  /** volumes[i] is the Gram determinant of the first i rows. */
  volumes: bigint[];
  scaled: bigint[][];
}

function dot(a: readonly bigint[], b: readonly bigint[]): bigint {
  return a.reduce((sum, x, i) => sum + x * b[i], 0n);
}

function orthogonalise(rows: readonly (readonly bigint[])[]): Orthogonalised {
  const basis = rows.map((row) => [...row]);
  const volumes = [1n];
  const scaled: bigint[][] = basis.map(() => []);
  for (let i = 0; i < basis.length; i++) {
    for (let j = 0; j <= i; j++) {
      let product = dot(basis[i], basis[j]);
      for (let k = 0; k < j; k++) product = (volumes[k + 1] * product - scaled[i][k] * scaled[j][k]) / volumes[k];
      (j < i ? scaled[i] : volumes).push(product);
    }
  }
  return { basis, volumes, scaled };
}

/** Takes from row i the multiple of row j that leaves it shortest. */
function shorten({ basis, volumes, scaled }: Orthogonalised, i: number, j: number): void {
  const volume = volumes[j + 1];
  const multiple = (2n * scaled[i][j] + (scaled[i][j] < 0n ? -volume : volume)) / (2n * volume);
  if (multiple === 0n) return;
  basis[i] = basis[i].map((x, k) => x - multiple * basis[j][k]);
  scaled[i][j] -= multiple * volume;
  for (let k = 0; k < j; k++) scaled[i][k] -= multiple * scaled[j][k];
}

function swapWithPrevious({ basis, volumes, scaled }: Orthogonalised, i: number): void {
  const overlap = scaled[i][i - 1];
  [basis[i], basis[i - 1]] = [basis[i - 1], basis[i]];
  [scaled[i], scaled[i - 1]] = [[...scaled[i - 1], overlap], scaled[i].slice(0, -1)];
  const volume = (volumes[i - 1] * volumes[i + 1] + overlap * overlap) / volumes[i];
  for (const row of scaled.slice(i + 1)) {
    const old = row[i];
    row[i] = (volumes[i + 1] * row[i - 1] - overlap * old) / volumes[i];
    row[i - 1] = (volume * old + overlap * row[i]) / volumes[i + 1];
  }
  volumes[i] = volume;
}

/** Lenstra, Lenstra and Lovász (1982), with δ = 3/4. */
function reduce(lattice: Orthogonalised): void {
  const { basis, volumes, scaled } = lattice;
  for (let i = 1; i < basis.length;) {
    for (let j = i - 1; j >= 0; j--) shorten(lattice, i, j);
    const overlap = scaled[i][i - 1];
    if (4n * (volumes[i + 1] * volumes[i - 1] + overlap * overlap) >= 3n * volumes[i] * volumes[i]) i++;
    else {
      swapWithPrevious(lattice, i);
      i = Math.max(1, i - 1);
    }
  }
}

/** The squared length of the shortest non-zero whole combination of independent rows. Their Gram determinant must fit a double. */
export function shortestSquaredLength(rows: readonly (readonly bigint[])[]): bigint {
  const lattice = orthogonalise(rows);
  reduce(lattice);
  const { basis, volumes, scaled } = lattice;
  const heights = basis.map((_, i) => Number(volumes[i + 1]) / Number(volumes[i]));
  const mu = scaled.map((row) => row.map((x, j) => Number(x) / Number(volumes[j + 1])));
  const weights = basis.map(() => 0);
  let best = dot(basis[0], basis[0]);

  // Fincke and Pohst (1985). Doubles only prune, with a margin; each candidate is measured exactly.
  const search = (level: number, above: number): void => {
    if (level < 0) {
      const vector = basis[0].map((_, k) => basis.reduce((sum, row, i) => sum + BigInt(weights[i]) * row[k], 0n));
      const length = dot(vector, vector);
      if (length > 0n && length < best) best = length;
      return;
    }
    let centre = 0;
    for (let i = level + 1; i < basis.length; i++) centre -= weights[i] * mu[i][level];
    const radius = Math.sqrt(Math.max(0, 1.000001 * Number(best) - above) / heights[level]);
    for (let weight = Math.ceil(centre - radius); weight <= centre + radius; weight++) {
      weights[level] = weight;
      search(level - 1, above + (weight - centre) * (weight - centre) * heights[level]);
    }
  };
  search(basis.length - 1, 0);
  return best;
}
