// Gauss–Legendre quadrature on [0, 1]. A rule of n points is exact for polynomials of degree 2n − 1.

/** The rule of 3 points, as [node, weight] pairs. */
export const GAUSS_3 = [
  [0.1127016653792583, 5 / 18],
  [0.5, 8 / 18],
  [0.8872983346207417, 5 / 18],
] as const;

// The rule of 28 points is symmetric: its nodes are ½ ± each offset.
const OFFSETS = [
  0.027539644942017136, 0.08228464106669038, 0.13603081381758905, 0.18812575804453935, 0.23793711247755914,
  0.28486023590570086, 0.3283255470194325, 0.3678054390068159, 0.40282068545858957, 0.43294626128719754,
  0.45781651319606603, 0.4771296403144691, 0.49065158268543635, 0.4982212487869772,
];
const WEIGHTS = [
  0.0550235065082376, 0.05435559612914707, 0.05302788296142321, 0.05105648378903038, 0.04846532899896496,
  0.04528587219651642, 0.041556708614450606, 0.03732310711728439, 0.0326364619834998, 0.027553672837858374,
  0.022136467379502114, 0.01645071389115219, 0.01056605629638563, 0.0045621412965472586,
];

/** The integral of `f` from 0 to `length`, by the rule of 28 points. */
export function gauss28(f: (x: number) => number, length: number): number {
  let sum = 0;
  OFFSETS.forEach((offset, i) => (sum += WEIGHTS[i] * (f(length * (0.5 - offset)) + f(length * (0.5 + offset)))));
  return length * sum;
}
