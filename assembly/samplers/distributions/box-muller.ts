// Box and Muller (1958): uniforms u, v give the normals √(−2 ln u) · cos 2πv and √(−2 ln u) · sin 2πv, in that order.
import { bytesOf, getDouble, VECTOR_BYTES } from "../../kernel/memory";
import { polarToCartesian } from "../../numerics/blocks";
import { logInRange } from "../../numerics/log";
import { firstLanes, mul, secondLanes, splat } from "../../numerics/simd";
import { fillUniforms, Stream } from "../../random/stream";

const BATCH_PAIRS = 256;
const RADII = memory.data(BATCH_PAIRS * 8, 16);
const TURNS = memory.data(BATCH_PAIRS * 8, 16);

/** Replaces pairs of uniforms by pairs of normals. Separate passes keep each loop within the 16 vector registers. */
function transformPairs(values: usize, pairs: i32): void {
  const bytes = bytesOf(pairs);
  const minusTwo = splat(-2);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const first = v128.load(values + 2 * at);
    const second = v128.load(values + 2 * at, VECTOR_BYTES);
    v128.store(RADII + at, f64x2.sqrt(mul(logInRange(firstLanes(first, second)), minusTwo)));
    v128.store(TURNS + at, secondLanes(first, second));
  }
  polarToCartesian(RADII, TURNS, pairs);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const cosines = v128.load(RADII + at);
    const sines = v128.load(TURNS + at);
    v128.store(values + 2 * at, firstLanes(cosines, sines));
    v128.store(values + 2 * at, secondLanes(cosines, sines), VECTOR_BYTES);
  }
}

/** Starts `out` with the normal left over from the last pair, if there is one. Returns how many it wrote. */
export function takeSpare(stream: Stream, out: usize, count: i32): i32 {
  if (count == 0 || isNaN(stream.spare)) return 0;
  store<f64>(out, stream.spare);
  stream.spare = NaN;
  return 1;
}

/** `count` standard normals. It may write three doubles past them. */
export function fillBoxMuller(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  const taken = takeSpare(stream, out, count);
  out += bytesOf(taken);
  count -= taken;
  while (count > 0) {
    const pairs = min((count + 1) >> 1, BATCH_PAIRS);
    fillUniforms(address, out, 2 * pairs);
    transformPairs(out, pairs);
    if (count < 2 * pairs) stream.spare = getDouble(out, count);
    out += bytesOf(2 * pairs);
    count -= 2 * pairs;
  }
}
