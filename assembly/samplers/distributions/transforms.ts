// Steps that turn a block of uniforms or of standard draws into draws of a distribution. Each works in place.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { expBlock } from "../../numerics/blocks";
import { logVector } from "../../numerics/log";
import { add, choose, div, mul, mulAdd, splat, sub } from "../../numerics/simd";
import { storeSinCos } from "../../numerics/sincos";

const SINES = memory.data(16, 16);
const COSINES = memory.data(16, 16);

export function clampDraws(block: usize, count: i32, lower: f64, upper: f64): void {
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    v128.store(at, f64x2.pmin(f64x2.pmax(v128.load(at), splat(lower)), splat(upper)));
  }
}

export function ceilDraws(block: usize, count: i32): void {
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) v128.store(at, f64x2.ceil(v128.load(at)));
}

export function expm1Draws(block: usize, count: i32): void {
  for (let i = 0; i < count; i++) setDouble(block, i, Math.expm1(getDouble(block, i)));
}

/** sinh, with an error that is small beside 1 but not beside a tiny result. */
export function sinhDraws(block: usize, count: i32): void {
  expBlock(block, block, count);
  const half = splat(0.5);
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    v128.store(at, sub(mul(half, v128.load(at)), div(half, v128.load(at))));
  }
}

/** Replaces each s by odds / (odds + e^s): with `odds` 1, the probability whose odds against have the logarithm s. */
export function oddsToShares(block: usize, count: i32, odds: f64): void {
  expBlock(block, block, count);
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    v128.store(at, div(splat(odds), add(splat(odds), v128.load(at))));
  }
}

/** −log(1 − u), with what the subtraction rounds away put back. */
export function exponentialQuantiles(block: usize, count: i32): void {
  const one = splat(1);
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    const u = v128.load(at);
    const rest = sub(one, u);
    v128.store(at, sub(mul(sub(u, sub(one, rest)), add(one, u)), logVector(rest)));
  }
}

export function laplaceQuantiles(block: usize, count: i32): void {
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    const twice = add(v128.load(at), v128.load(at));
    const size = f64x2.abs(logVector(f64x2.pmin(twice, sub(splat(2), twice))));
    v128.store(at, v128.or(size, v128.and(sub(twice, splat(1)), splat(-0.0))));
  }
}

/** −cot(πu), which keeps its digits in both tails, as tan(π(u − ½)) does not. */
export function cauchyQuantiles(block: usize, count: i32): void {
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    storeSinCos(mul(v128.load(at), splat(0.5)), splat(-1), SINES, COSINES);
    v128.store(at, div(v128.load(COSINES), f64x2.abs(v128.load(SINES))));
  }
}

/** For the triangle that rises from `start` to its peak, with this share of the mass, and falls to `end`. */
export function triangularQuantiles(block: usize, count: i32, start: f64, end: f64, share: f64): void {
  for (let at = block; at < block + bytesOf(count); at += VECTOR_BYTES) {
    const u = v128.load(at);
    const rising = f64x2.sqrt(mul(u, splat(share)));
    // 1 − √((1 − u)(1 − share)), in a form that keeps its digits near `start`.
    const root = f64x2.sqrt(mul(sub(splat(1), u), splat(1 - share)));
    const falling = div(mulAdd(u, splat(1 - share), splat(share)), add(splat(1), root));
    v128.store(at, mulAdd(choose(f64x2.lt(u, splat(share)), rising, falling), splat(end - start), splat(start)));
  }
}

/** Where an entry of `counts` is past `last`, replaces it by the whole number nearest that entry of `beyond`. */
export function joinCounts(counts: usize, beyond: usize, count: i32, last: f64): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const listed = v128.load(counts + at);
    const rounded = f64x2.pmax(f64x2.nearest(v128.load(beyond + at)), listed);
    v128.store(counts + at, choose(f64x2.gt(listed, splat(last)), rounded, listed));
  }
}
