// The inversive generator of Hellekalek (1995): x → a / x + b modulo 2^31 − 1, where 1 / 0 is 0.
import { setInt } from "../kernel/memory";
import { MERSENNE_PRIME, reduceMersenne } from "./mersenne-prime";

const MULTIPLIER: u64 = 9102;
const INCREMENT: u64 = MERSENNE_PRIME - 36884165;

/** x^(2^squarings) · factor. */
function raise(x: u64, squarings: i32, factor: u64): u64 {
  for (; squarings > 0; squarings--) x = reduceMersenne(x * x);
  return reduceMersenne(x * factor);
}

/** Fermat's x^(p − 2). In binary that exponent is 29 ones and then 01; `onesN` is x to the power of N ones. */
function inverse(x: u64): u64 {
  const ones2 = raise(x, 1, x);
  const ones3 = raise(ones2, 1, x);
  const ones6 = raise(ones3, 3, ones3);
  const ones12 = raise(ones6, 6, ones6);
  const ones24 = raise(ones12, 12, ones12);
  return raise(raise(raise(ones24, 3, ones3), 2, ones2), 2, x);
}

function generate(state: usize, constants: usize, out: usize, count: i32): void {
  let x = u64(load<u32>(state));
  for (let i = 0; i < count; i++) {
    x = reduceMersenne(MULTIPLIER * inverse(x) + INCREMENT);
    setInt(out, i, i32(x));
  }
  store<u32>(state, u32(x));
}

export function hellekalek1995Kernel(): u32 {
  return generate.index;
}
