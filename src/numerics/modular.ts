// Arithmetic on big integers modulo m.

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a;
}

/** x modulo m, never negative. */
export function residue(x: bigint, m: bigint): bigint {
  return ((x % m) + m) % m;
}

/** `base` combined with itself `exponent` times, by repeated squaring. */
export function repeated<T>(base: T, exponent: bigint, identity: T, combine: (a: T, b: T) => T): T {
  let result = identity;
  for (const bit of exponent.toString(2)) {
    result = combine(result, result);
    if (bit === "1") result = combine(result, base);
  }
  return result;
}

function powerModulo(base: bigint, exponent: bigint, m: bigint): bigint {
  return repeated(base, exponent, 1n % m, (a, b) => (a * b) % m);
}

/** The number below p·q that is `a` modulo p and `b` modulo q, for distinct primes p and q. */
export function joinResidues(a: bigint, p: bigint, b: bigint, q: bigint): bigint {
  return a + p * residue((b - a) * powerModulo(p, q - 2n, q), q);
}

/** As the bases of the Miller–Rabin test, these settle every number up to 2^64. */
const SMALL_PRIMES = [2n, 3n, 5n, 7n, 11n, 13n, 17n, 19n, 23n, 29n, 31n, 37n];

/** For an n that none of `SMALL_PRIMES` divides. */
function isPrime(n: bigint): boolean {
  let odd = n - 1n;
  while (odd % 2n === 0n) odd /= 2n;
  return SMALL_PRIMES.every((base) => {
    let x = powerModulo(base, odd, n);
    if (x === 1n) return true;
    for (let exponent = odd; exponent < n - 1n; exponent *= 2n, x = (x * x) % n) if (x === n - 1n) return true;
    return false;
  });
}

/** A proper factor of a composite n, by Pollard's rho with Brent's search for the cycle. */
function properFactor(n: bigint): bigint {
  for (let increment = 1n; ; increment++) {
    let [x, anchor, factor] = [2n, 2n, 1n];
    for (let step = 1; factor === 1n; step++) {
      x = (x * x + increment) % n;
      factor = gcd(n, residue(x - anchor, n));
      if ((step & (step - 1)) === 0) anchor = x;
    }
    if (factor !== n) return factor;
  }
}

/** The distinct primes that divide n, for n from 1 to 2^64. */
export function primeFactors(n: bigint): bigint[] {
  const primes = SMALL_PRIMES.filter((prime) => n % prime === 0n);
  for (const prime of primes) while (n % prime === 0n) n /= prime;
  if (n === 1n) return primes;
  if (isPrime(n)) return [...primes, n];
  const factor = properFactor(n);
  return [...new Set([...primes, ...primeFactors(factor), ...primeFactors(n / factor)])];
}
