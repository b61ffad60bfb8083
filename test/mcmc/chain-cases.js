import { cauchy, createRng, normal } from "../../src/index.js";

/** Stationary AR(1) series of variance 1, whose mean has variance (1 + φ) / (1 − φ) / length. */
export function autoregressions(rng, phi, count, length) {
  return Array.from({ length: count }, () => {
    const x = normal().sample(rng, length);
    for (let t = 1; t < length; t++) x[t] = phi * x[t - 1] + Math.sqrt(1 - phi * phi) * x[t];
    return x;
  });
}

/** Sets of four chains, by name. `fixtures/chain-diagnostics.json` has what ArviZ makes of them. */
export function chainCases() {
  const rng = createRng({ seed: 1 });
  const withFirst = ([first, ...others], change) => [first.map(change), ...others];
  const cauchies = (length) => Array.from({ length: 4 }, () => cauchy().sample(rng, length));
  return {
    "one chain stuck at the centre": withFirst(autoregressions(rng, 0, 4, 1000), () => 0),
    "one chain with a tenth of the spread": withFirst(autoregressions(rng, 0, 4, 1000), (x) => x / 10),
    "Cauchy chains, one shifted by 2": withFirst(cauchies(1000), (x) => x + 2),
    "long Cauchy chains, one shifted by 2": withFirst(cauchies(30_000), (x) => x + 2),
    "Cauchy chains that agree": cauchies(1000),
    "correlated chains of odd length": autoregressions(rng, 0.5, 4, 1001),
    "long skewed chains": autoregressions(rng, 0.9, 4, 20_000).map((chain) => chain.map((x) => x * x * x * x)),
    "counts with many ties": autoregressions(rng, 0.5, 4, 2000).map((chain) => chain.map(Math.round)),
  };
}
