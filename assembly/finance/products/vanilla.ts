// `sign` is 1 for a call and −1 for a put. A NaN stays a NaN, so that a broken path is never counted as worthless.
import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { mul, splat, sub } from "../../numerics/simd";

/** out = scale · max(sign · (x − strike), 0). */
export function vanillaPayoff(x: usize, out: usize, count: i32, strike: f64, sign: f64, scale: f64): void {
  const strikes = splat(strike);
  const signedScale = splat(sign * scale);
  const zero = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.pmax(mul(sub(v128.load(x + at), strikes), signedScale), zero));
  }
}

/** out = payout where sign · (x − strike) > 0, else 0. */
export function digitalPayoff(x: usize, out: usize, count: i32, strike: f64, sign: f64, payout: f64): void {
  const strikes = splat(strike);
  const signs = splat(sign);
  const payouts = splat(payout);
  const zero = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const gain = mul(sub(v128.load(x + at), strikes), signs);
    v128.store(out + at, v128.or(v128.and(f64x2.gt(gain, zero), payouts), f64x2.ne(gain, gain)));
  }
}
