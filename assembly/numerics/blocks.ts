// Arithmetic over arrays. `out` may be the same array as an input.
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { scaledExpBlock } from "./exp";
import { logVector } from "./log";
import { mulAdd, splat } from "./simd";
import { storeSinCos } from "./sincos";

export function expBlock(x: usize, out: usize, count: i32): void {
  scaledExpBlock(x, out, count, 1);
}

export function logBlock(x: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) v128.store(out + at, logVector(v128.load(x + at)));
}

/** Turns polar coordinates into Cartesian ones in place: `radii` become radius · cos, and `turns` radius · sin. */
export function polarToCartesian(radii: usize, turns: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    storeSinCos(v128.load(turns + at), v128.load(radii + at), turns + at, radii + at);
  }
}

/** out = scale · x + shift. */
export function affineBlock(x: usize, out: usize, count: i32, scale: f64, shift: f64): void {
  const scales = splat(scale);
  const shifts = splat(shift);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, mulAdd(v128.load(x + at), scales, shifts));
  }
}

/** out += weight · x. */
export function addScaledBlock(x: usize, out: usize, count: i32, weight: f64): void {
  const weights = splat(weight);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, mulAdd(v128.load(x + at), weights, v128.load(out + at)));
  }
}

/** out = x · y. */
export function multiplyBlock(x: usize, y: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  }
}

/** out = scale · x · y. */
export function scaledProductBlock(x: usize, y: usize, out: usize, count: i32, scale: f64): void {
  const scales = splat(scale);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.mul(f64x2.mul(v128.load(x + at), v128.load(y + at)), scales));
  }
}

/** out = base + weight · x · y. */
export function addProductBlock(x: usize, y: usize, base: usize, out: usize, count: i32, weight: f64): void {
  const weights = splat(weight);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, mulAdd(f64x2.mul(v128.load(x + at), v128.load(y + at)), weights, v128.load(base + at)));
  }
}

/** out = the larger of x and y if `sign` is 1, and the smaller if it is −1. A NaN in either stays. */
export function extremeBlock(x: usize, y: usize, out: usize, count: i32, sign: f64): void {
  const signs = splat(sign);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    const larger = f64x2.max(f64x2.mul(v128.load(x + at), signs), f64x2.mul(v128.load(y + at), signs));
    v128.store(out + at, f64x2.mul(larger, signs));
  }
}

/** out = x / y. */
export function divideBlock(x: usize, y: usize, out: usize, count: i32): void {
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.div(v128.load(x + at), v128.load(y + at)));
  }
}
