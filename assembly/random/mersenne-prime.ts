export const MERSENNE_PRIME: u64 = 0x7fffffff;

/** x modulo 2^31 − 1, by mask and carry, for x below 2^62 − 1. @inline */
export function reduceMersenne(x: u64): u64 {
  const folded = (x & MERSENNE_PRIME) + (x >> 31);
  return select<u64>(folded - MERSENNE_PRIME, folded, folded >= MERSENNE_PRIME);
}
