/** The least prime that is at least `bound`. */
export function primeFrom(bound: number): number {
  for (let candidate = Math.max(bound, 2); ; candidate++) {
    let divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor++;
    if (divisor * divisor > candidate) return candidate;
  }
}

export function firstPrimes(count: number): number[] {
  const primes = [2];
  while (primes.length < count) primes.push(primeFrom(primes[primes.length - 1] + 1));
  return primes;
}
