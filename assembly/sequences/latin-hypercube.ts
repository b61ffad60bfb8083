// One coordinate of a Latin hypercube (McKay, Beckman and Conover 1979), with no table of its permutation.
//
// A keyed hash permutes the numbers below a power of two. Applying it again until the result is below the size
// permutes the strata (Kensler 2013), so any point can be had without the ones before it.
import { bytesOf, VECTOR_BYTES } from "../kernel/memory";
import { add, mulAdd, splat } from "../numerics/simd";
import { cellsToCoordinates } from "./cells";

const ROUNDS: usize = 4;
/** On fewer bits the hash reaches too few permutations. */
const LEAST_BITS = 6;
const ROUND_BYTES: usize = 8;
// A coordinate's keys, as 32-bit words: a factor and an offset for each round, a rotation and a key for the jitter.
const ROTATION = ROUNDS * ROUND_BYTES;
const JITTER = ROTATION + 4;
const TWO_TO_MINUS_32 = 1.0 / 4294967296.0;

/** @inline */
function mix(x: v128, keys: usize, mask: v128, shift: i32): v128 {
  const factor = v128.or(v128.load32_splat(keys), i32x4.splat(1));
  x = v128.and(i32x4.add(i32x4.mul(x, factor), v128.load32_splat(keys, 4)), mask);
  return v128.xor(x, i32x4.shr_u(x, shift));
}

/** @inline */
function permute(x: v128, keys: usize, mask: v128, shift: i32): v128 {
  x = mix(mix(x, keys, mask, shift), keys + ROUND_BYTES, mask, shift);
  return mix(mix(x, keys + 2 * ROUND_BYTES, mask, shift), keys + 3 * ROUND_BYTES, mask, shift);
}

/** Wellons's lowbias32. @inline */
function hash(x: v128): v128 {
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 16)), i32x4.splat(0x7feb352d));
  x = i32x4.mul(v128.xor(x, i32x4.shr_u(x, 15)), i32x4.splat(0x846ca68b));
  return v128.xor(x, i32x4.shr_u(x, 16));
}

/** Stores the positions of the two low lanes, where a signed jitter of 0 is the middle of a stratum's cell. @inline */
function storePositions(out: usize, strata: v128, jitters: v128): void {
  const inside = mulAdd(f64x2.convert_low_i32x4_s(jitters), splat(TWO_TO_MINUS_32), splat(0.5 + TWO_TO_MINUS_32 / 2));
  v128.store(out, add(f64x2.convert_low_i32x4_s(strata), inside));
}

/** `count` values from point `start` of `size`, which is at most 2^30. */
export function latinColumn(keys: usize, size: u32, start: u32, count: i32, out: usize): void {
  const bits = max<i32>(32 - clz(size - 1), LEAST_BITS);
  const mask = i32x4.splat((1 << bits) - 1);
  const shift = (bits + 1) >> 1;
  const last = i32x4.splat(size - 1);
  const sizes = i32x4.splat(size);
  // The rotation makes each point's stratum uniform, whatever the hash does.
  const rotation = i32x4.splat(u32((u64(load<u32>(keys, ROTATION)) * size) >> 32));
  let indices = i32x4.add(i32x4.splat(start), i32x4(0, 1, 2, 3));
  for (let at: usize = 0; at < bytesOf(count); at += 2 * VECTOR_BYTES) {
    // A lane past the last point could be on a cycle that never comes back.
    let strata = permute(i32x4.min_u(indices, last), keys, mask, shift);
    for (let outside = i32x4.gt_s(strata, last); v128.any_true(outside); outside = i32x4.gt_s(strata, last)) {
      strata = v128.bitselect(permute(strata, keys, mask, shift), strata, outside);
    }
    strata = i32x4.add(strata, rotation);
    strata = i32x4.min_u(strata, i32x4.sub(strata, sizes));
    const jitters = hash(i32x4.add(hash(v128.xor(indices, v128.load32_splat(keys))), v128.load32_splat(keys, JITTER)));
    storePositions(out + at, strata, jitters);
    storePositions(
      out + at + VECTOR_BYTES,
      v128.shuffle<u64>(strata, strata, 1, 1),
      v128.shuffle<u64>(jitters, jitters, 1, 1),
    );
    indices = i32x4.add(indices, i32x4.splat(4));
  }
  cellsToCoordinates(out, count, 0, size);
}
