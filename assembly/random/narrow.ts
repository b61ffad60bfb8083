// The published ways from raw outputs to uniforms. Each is `(raw, out, count, scale, least)`, and may write one double
// past `count`. An output that would give 0 gives `least`.
import { bytesOf, setDouble, VECTOR_BYTES } from "../kernel/memory";
import { div, mul, splat } from "../numerics/simd";

const LARGEST_UNIFORM = 0.9999999999999999;

/** @inline */
function loadPair(raw: usize): v128 {
  return f64x2.convert_low_i32x4_u(v128.load64_zero(raw));
}

/** 32-bit outputs over `scale`. */
function quotients(raw: usize, out: usize, count: i32, scale: f64, least: f64): void {
  const scales = splat(scale);
  const floor = splat(least);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.pmax(div(loadPair(raw + at / 2), scales), floor));
  }
}

/** 32-bit outputs times `scale`. */
function products(raw: usize, out: usize, count: i32, scale: f64, least: f64): void {
  const scales = splat(scale);
  const floor = splat(least);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.pmax(mul(loadPair(raw + at / 2), scales), floor));
  }
}

/** 64-bit outputs over `scale`, which can round to 1. */
function longQuotients(raw: usize, out: usize, count: i32, scale: f64, least: f64): void {
  for (let i = 0; i < count; i++) {
    const uniform = f64(load<u64>(raw + bytesOf(i))) / scale;
    setDouble(out, i, uniform < least ? least : uniform > LARGEST_UNIFORM ? LARGEST_UNIFORM : uniform);
  }
}

/** @inline */
function storeScaled(out: usize, index: i32, bits: u64, scale: f64, least: f64): void {
  setDouble(out, index, bits ? f64(i64(bits)) * scale : least);
}

/** The top 53 bits of 64-bit outputs, times `scale`. */
function topBits(raw: usize, out: usize, count: i32, scale: f64, least: f64): void {
  for (let i = 0; i < count; i++) storeScaled(out, i, load<u64>(raw + bytesOf(i)) >> 11, scale, least);
}

/** The top 27 and 26 bits of two 32-bit outputs, times `scale`: `genrand_res53` of Matsumoto and Nishimura. */
function pairedBits(raw: usize, out: usize, count: i32, scale: f64, least: f64): void {
  for (let i = 0; i < count; i++) {
    const pair = load<u64>(raw + bytesOf(i));
    storeScaled(out, i, (u64(u32(pair) >> 5) << 26) | (pair >> 38), scale, least);
  }
}

export function quotientMapping(): u32 {
  return quotients.index;
}

export function productMapping(): u32 {
  return products.index;
}

export function longQuotientMapping(): u32 {
  return longQuotients.index;
}

export function topBitsMapping(): u32 {
  return topBits.index;
}

export function pairedBitsMapping(): u32 {
  return pairedBits.index;
}
