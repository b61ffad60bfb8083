import { bytesOf, VECTOR_BYTES } from "../../kernel/memory";
import { choose, constant, mul, mulAdd, splat, sub } from "../../numerics/simd";

/** out = the polynomial with five `coefficients`, lowest first, of (x − centre) · scale. */
export function quarticBlock(x: usize, out: usize, count: i32, centre: f64, scale: f64, coefficients: usize): void {
  const centres = splat(centre);
  const scales = splat(scale);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const t = mul(sub(v128.load(x + at), centres), scales);
    const high = mulAdd(mulAdd(constant(coefficients, 4), t, constant(coefficients, 3)), t, constant(coefficients, 2));
    v128.store(out + at, mulAdd(mulAdd(high, t, constant(coefficients, 1)), t, constant(coefficients, 0)));
  }
}

/** Replaces `values` by `payments` where those are positive and beat `continuations`. */
export function exerciseWhereBetter(payments: usize, continuations: usize, values: usize, count: i32): void {
  const zero = splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const payment = v128.load(payments + at);
    const better = f64x2.gt(payment, f64x2.pmax(zero, v128.load(continuations + at)));
    v128.store(values + at, choose(better, payment, v128.load(values + at)));
  }
}
