// Marsaglia and Tsang (2000): with d = shape − ⅓ and w = z / √(9d) for a standard normal z, d·(1 + w)³ is nearly
// Gamma(shape), and is kept with probability exp(−3d·R), where R = w − w²/2 + w³/3 − log(1 + w).
//
// R is the integral of t³ / (1 + t) from 0 to w, so it is at most w⁴ / (4 min(1, 1 + w)). That squeeze is tighter than
// the paper's: at shape 2.5 it spares the logarithms in 98 draws of 100, against 92.
import { MAX_REJECTIONS, nextUniform, readyCells, Stream, wordsToUniforms } from "../generators/stream";
import { fail, Fault } from "../host";
import { logBlock } from "../math/blocks";
import { log1pmx } from "../math/log-gamma";
import { add, constant, mul, secondLanes, sub } from "../math/simd";
import { bytesOf, DOUBLE_BYTES, getDouble, setDouble, VECTOR_BYTES } from "../memory";
import { nextExponential } from "./exponential";
import { nextNormal, storeCandidates } from "./ziggurat";

const ONE = memory.data<f64>([1]);
const THREE_QUARTERS = memory.data<f64>([0.75]);
/** A candidate takes a word for its normal and another for its uniform. */
const CANDIDATE_BYTES: usize = 2 * DOUBLE_BYTES;

function drawCube(stream: Stream, d: f64, c: f64): f64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const w = c * nextNormal(stream);
    const u = nextUniform(stream);
    const root = 1 + w;
    const w2 = w * w;
    const squeezed = u * (root < 1 ? root : 1) > 0.75 * d * (w2 * w2);
    if (squeezed || (root > 0 && Math.log(1 - u) < 3 * d * (log1pmx(w) + w2 * (0.5 - w / 3)))) {
      return d * root * (root * root);
    }
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** Gamma(shape, 1) for shape ≥ 0. With a tiny shape it often underflows to 0: `nextLogGamma` does not. */
export function nextGamma(stream: Stream, shape: f64): f64 {
  // Stuart (1962): Gamma(a) is Gamma(a + 1) · U^(1/a).
  const d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
  const x = drawCube(stream, d, 1 / Math.sqrt(9 * d));
  return shape < 1 ? x * Math.exp(-nextExponential(stream) / shape) : x;
}

/** The logarithm of a Gamma(shape, 1) draw. */
export function nextLogGamma(stream: Stream, shape: f64): f64 {
  if (shape >= 1) return Math.log(nextGamma(stream, shape));
  const logBoosted = Math.log(nextGamma(stream, shape + 1));
  return logBoosted - nextExponential(stream) / shape;
}

/** Turns candidates into gammas, two at a time, up to the first that needs a test. Returns the bytes written. */
function convertRun(words: usize, out: usize, bytes: usize, d: v128, c: v128): usize {
  const one = constant(ONE, 0);
  const squeezeFactor = mul(constant(THREE_QUARTERS, 0), d);
  let at: usize = 0;
  for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
    const first = words + 2 * at;
    const isNormal = storeCandidates(first, first + CANDIDATE_BYTES, out + at);
    const w = mul(c, v128.load(out + at));
    const u = wordsToUniforms(secondLanes(v128.load(first), v128.load(first + CANDIDATE_BYTES)));
    const root = add(one, w);
    const w2 = mul(w, w);
    v128.store(out + at, mul(mul(d, root), mul(root, root)));
    const squeezed = f64x2.gt(mul(u, f64x2.pmin(root, one)), mul(squeezeFactor, mul(w2, w2)));
    const accepted = i64x2.bitmask(v128.and(isNormal, squeezed));
    if (accepted != 0b11) return at + bytesOf(accepted & 1);
  }
  return at;
}

/** `count` calls of `nextGamma`, with the two shapes in turn. */
export function fillGammas(address: usize, out: usize, count: i32, evenShape: f64, oddShape: f64): void {
  const stream = changetype<Stream>(address);
  if (stream.toUniforms || min(evenShape, oddShape) < 1) {
    for (let i = 0; i < count; i++) setDouble(out, i, nextGamma(stream, i & 1 ? oddShape : evenShape));
    return;
  }
  // The first lane belongs to the next draw, so the lanes change places after an odd number of them.
  let d = sub(f64x2(evenShape, oddShape), f64x2.splat(1.0 / 3));
  let c = f64x2.div(f64x2.splat(1), f64x2.sqrt(mul(f64x2.splat(9), d)));
  const end = out + bytesOf(count);
  while (out < end) {
    const ready = bytesOf(readyCells(stream, 2 * i32((end - out) / DOUBLE_BYTES)) >> 1);
    const done = convertRun(stream.cursor, out, ready, d, c);
    stream.cursor += 2 * done;
    out += done;
    if (done == ready && done > 0) continue;
    if (done & DOUBLE_BYTES) {
      store<f64>(out, drawCube(stream, f64x2.extract_lane(d, 1), f64x2.extract_lane(c, 1)));
    } else {
      store<f64>(out, drawCube(stream, f64x2.extract_lane(d, 0), f64x2.extract_lane(c, 0)));
      d = v128.shuffle<f64>(d, d, 1, 0);
      c = v128.shuffle<f64>(c, c, 1, 0);
    }
    out += DOUBLE_BYTES;
  }
}

/** The logarithms of `count` draws, with the two shapes in turn. */
export function fillLogGammas(address: usize, out: usize, count: i32, evenShape: f64, oddShape: f64): void {
  if (min(evenShape, oddShape) >= 1) {
    fillGammas(address, out, count, evenShape, oddShape);
    return logBlock(out, out, count);
  }
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) setDouble(out, i, nextLogGamma(stream, i & 1 ? oddShape : evenShape));
}

/** Replaces each shape by a draw with that shape. */
export function drawGammaEach(address: usize, shapes: usize, count: i32): void {
  for (let i = 0; i < count; i++) setDouble(shapes, i, nextGamma(changetype<Stream>(address), getDouble(shapes, i)));
}
