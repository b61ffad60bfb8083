// The maps x → (multiplier · x + increment) mod modulus, of which congruential generators are made.
import { primeFactors, repeated } from "../numerics/modular.js";

export interface Affine {
  readonly multiplier: bigint;
  readonly increment: bigint;
  readonly modulus: bigint;
}

export function applyAffine({ multiplier, increment, modulus }: Affine, x: bigint): bigint {
  return (multiplier * x + increment) % modulus;
}

export function composeAffine(outer: Affine, inner: Affine): Affine {
  const { multiplier, modulus } = outer;
  return {
    multiplier: (multiplier * inner.multiplier) % modulus,
    increment: applyAffine(outer, inner.increment),
    modulus,
  };
}

/** `steps` applications of `map`, as one map. */
export function affinePower(map: Affine, steps: bigint): Affine {
  return repeated(map, steps, { multiplier: 1n, increment: 0n, modulus: map.modulus }, composeAffine);
}

/** Below a modulus of 2^64, this many steps bring any x onto its cycle. */
const LONGEST_LEAD_IN = 64n;

/** The function that gives the length of the cycle that an x ends on. */
export function cycleLengths(map: Affine): (x: bigint) => bigint {
  const primes = primeFactors(map.modulus);
  // Every cycle's length divides this.
  const multiple = primes.reduce((product, prime) => product * (prime - 1n), map.modulus);
  const divisors = new Set([...primes, ...primes.flatMap((prime) => primeFactors(prime - 1n))]);
  return (x) => {
    const start = applyAffine(affinePower(map, LONGEST_LEAD_IN), x);
    let length = multiple;
    for (const prime of divisors) {
      while (length % prime === 0n && applyAffine(affinePower(map, length / prime), start) === start) length /= prime;
    }
    return length;
  };
}
