// Doubles on their way out to an array of 32-bit numbers. Each kernel returns whether every value fits.
import { bytesOf, VECTOR_BYTES } from "./memory";

/** Rounds to single precision, with 1 lowered to `one`. A finite value that overflows does not fit. */
export function toFloat32s(values: usize, out: usize, count: i32, one: f64): bool {
  padToPairs(values, count);
  const infinity = f64x2.splat(Infinity);
  let misfits = i64x2.splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const value = v128.load(values + at);
    const rounded = f32x4.demote_f64x2_zero(value);
    const overflows = f64x2.eq(f64x2.abs(f64x2.promote_low_f32x4(rounded)), infinity);
    misfits = v128.or(misfits, v128.and(overflows, f64x2.lt(f64x2.abs(value), infinity)));
    const isOne = f32x4.eq(rounded, f32x4.splat(1));
    v128.store64_lane(out + (at >> 1), v128.bitselect(f32x4.splat(f32(one)), rounded, isOne), 0);
  }
  return !v128.any_true(misfits);
}

/** Only whole numbers from −2^31 to 2^31 − 1 fit. */
export function toInt32s(values: usize, out: usize, count: i32): bool {
  padToPairs(values, count);
  let misfits = i64x2.splat(0);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const value = v128.load(values + at);
    const whole = i32x4.trunc_sat_f64x2_s_zero(value);
    misfits = v128.or(misfits, f64x2.ne(f64x2.convert_low_i32x4_s(whole), value));
    v128.store64_lane(out + (at >> 1), whole, 0);
  }
  return !v128.any_true(misfits);
}

/** What follows an odd count must not be taken for a misfit. */
function padToPairs(values: usize, count: i32): void {
  store<f64>(values + bytesOf(count), 0);
}
