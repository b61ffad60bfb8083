// Marsaglia and Tsang (2000): with d = shape − ⅓ and w = z / √(9d) for a standard normal z, d·(1 + w)³ is nearly
// Gamma(shape), and is kept with probability exp(−3d·R), where R = w − w²/2 + w³/3 − log(1 + w).
//
// R is the integral of t³ / (1 + t) from 0 to w, so it is at most w⁴ / (4 min(1, 1 + w)). That squeeze is tighter than
// the paper's: at shape 2.5 it spares the logarithms in 98 draws of 100, against 92.
import { fail, Fault } from "../../kernel/host";
import { bytesOf, DOUBLE_BYTES, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { addScaledBlock, expBlock, logBlock, multiplyBlock } from "../../numerics/blocks";
import { log1pmx } from "../../numerics/log-gamma";
import { add, constant, div, mul, secondLanes, splat, sub } from "../../numerics/simd";
import { MAX_REJECTIONS, nextUniform, readyCells, scratchOf, Stream, wordsToUniforms } from "../../random/stream";
import { nextExponential, storeExponentialCandidates } from "./exponential";
import { nextNormal, storeCandidates } from "./ziggurat";

const ONE = memory.data<f64>([1]);
const THIRD = memory.data<f64>([1.0 / 3]);
const NINE = memory.data<f64>([9]);
const THREE_QUARTERS = memory.data<f64>([0.75]);
/** A candidate takes a word for its normal and another for its uniform. */
const CANDIDATE_BYTES: usize = 2 * DOUBLE_BYTES;
const BOOSTED_BYTES: usize = 3 * DOUBLE_BYTES;
const BATCH = 256;
/** The first half of the stream's scratch room is left to callers. */
const BOOSTS_OFFSET: usize = 264 * DOUBLE_BYTES;

/** The paper's d. A shape below 1 is boosted, since Gamma(a) is Gamma(a + 1) · U^(1/a) (Stuart 1962). */
function cubeScale(shape: f64): f64 {
  return (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
}

export function isKept(u: f64, w: f64, d: f64): bool {
  if (w <= -1) return false;
  // The plain difference is quicker, and cancels only where d magnifies it.
  const logLessW = d < 100 ? Math.log(1 + w) - w : log1pmx(w);
  return 1 - u < Math.exp(3 * d * (logLessW + w * w * (0.5 - w / 3)));
}

/** Which of two candidates the squeeze keeps. `root` is 1 + w, and `factor` is ¾ d. @inline */
export function isSqueezed(u: v128, w: v128, root: v128, factor: v128): v128 {
  const w2 = mul(w, w);
  return f64x2.gt(mul(u, f64x2.pmin(root, constant(ONE, 0))), mul(factor, mul(w2, w2)));
}

function drawCube(stream: Stream, d: f64, c: f64): f64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const w = c * nextNormal(stream);
    const u = nextUniform(stream);
    const root = 1 + w;
    const w2 = w * w;
    const bound = 0.75 * d * (w2 * w2);
    // Two tests that nearly always pass cost less than the minimum, whose branch goes either way.
    if ((u > bound && u * root > bound) || isKept(u, w, d)) return d * root * (root * root);
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** The first factor of a gamma draw, and all of it for a shape of at least 1. */
export function nextCube(stream: Stream, shape: f64): f64 {
  const d = cubeScale(shape);
  return drawCube(stream, d, 1 / Math.sqrt(9 * d));
}

/** The logarithm of the second factor, U^(1/shape), which only a shape below 1 has. @inline */
export function nextLogBoost(stream: Stream, shape: f64): f64 {
  return shape < 1 ? -nextExponential(stream) / shape : 0;
}

/** Gamma(shape, 1) for shape ≥ 0. With a tiny shape it often underflows to 0: `nextLogGamma` does not. */
export function nextGamma(stream: Stream, shape: f64): f64 {
  const cube = nextCube(stream, shape);
  return shape < 1 ? cube * Math.exp(nextLogBoost(stream, shape)) : cube;
}

/** The logarithm of a Gamma(shape, 1) draw. */
export function nextLogGamma(stream: Stream, shape: f64): f64 {
  const logCube = Math.log(nextCube(stream, shape));
  return logCube + nextLogBoost(stream, shape);
}

/** Turns candidates into gammas, two at a time, up to the first that needs a test. Returns the bytes written. */
function convertRun(words: usize, out: usize, bytes: u32, d: v128, c: v128): usize {
  const one = constant(ONE, 0);
  const squeezeFactor = mul(constant(THREE_QUARTERS, 0), d);
  let at: usize = 0;
  for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
    const first = words + 2 * at;
    const isNormal = storeCandidates(first, first + CANDIDATE_BYTES, out + at);
    const w = mul(c, v128.load(out + at));
    const u = wordsToUniforms(secondLanes(v128.load(first), v128.load(first + CANDIDATE_BYTES)));
    const root = add(one, w);
    v128.store(out + at, mul(mul(d, root), mul(root, root)));
    const squeezed = isSqueezed(u, w, root, squeezeFactor);
    const accepted = i64x2.bitmask(v128.and(isNormal, squeezed));
    if (accepted != 0b11) return at + bytesOf(accepted & 1);
  }
  return at;
}

/** `count` calls of `nextGamma`, with two shapes of at least 1 in turn, on a wide generator. */
function fillCubes(stream: Stream, out: usize, count: i32, evenShape: f64, oddShape: f64): void {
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

/**
 * `convertRun` for a shape in each lane, where one below 1 takes a third word for its boost. It stops before the last
 * words of the buffer, and moves the stream's cursor itself.
 */
function convertMixedRun(stream: Stream, shapes: usize, logBoosts: usize, bytes: usize): usize {
  const one = constant(ONE, 0);
  let first = stream.cursor;
  let at: usize = 0;
  for (const end = stream.end; at + VECTOR_BYTES <= bytes && first + 2 * BOOSTED_BYTES <= end; at += VECTOR_BYTES) {
    const shape = v128.load(shapes + at);
    const isBoosted = f64x2.lt(shape, one);
    const boosted = usize(i64x2.bitmask(isBoosted));
    const second = first + CANDIDATE_BYTES + DOUBLE_BYTES * (boosted & 1);
    const d = sub(add(shape, v128.and(isBoosted, one)), constant(THIRD, 0));
    const isNormal = storeCandidates(first, second, logBoosts + at);
    const w = mul(div(one, f64x2.sqrt(mul(constant(NINE, 0), d))), v128.load(logBoosts + at));
    const u = wordsToUniforms(secondLanes(v128.load(first), v128.load(second)));
    const root = add(one, w);
    const cube = mul(mul(d, root), mul(root, root));
    let isDrawn = v128.and(isNormal, isSqueezed(u, w, root, mul(constant(THREE_QUARTERS, 0), d)));
    let logBoost = splat(0);
    if (boosted) {
      const isExponential = storeExponentialCandidates(
        first + CANDIDATE_BYTES,
        second + CANDIDATE_BYTES,
        logBoosts + at,
      );
      logBoost = v128.and(div(f64x2.neg(v128.load(logBoosts + at)), shape), isBoosted);
      isDrawn = v128.andnot(isDrawn, v128.andnot(isBoosted, isExponential));
    }
    v128.store(logBoosts + at, logBoost);
    const drawn = i64x2.bitmask(isDrawn);
    if (drawn != 0b11) {
      if (drawn & 1) v128.store64_lane(shapes + at, cube, 0);
      stream.cursor = drawn & 1 ? second : first;
      return at + bytesOf(drawn & 1);
    }
    v128.store(shapes + at, cube);
    first = second + CANDIDATE_BYTES + DOUBLE_BYTES * (boosted >> 1);
  }
  stream.cursor = first;
  return at;
}

/**
 * Draws the two factors of `nextGamma` for up to `BATCH` shapes. Each shape is replaced by its cube. Returns where
 * the logarithms of the boosts are: 0 for a shape of at least 1, and otherwise negative.
 */
export function drawGammaFactors(stream: Stream, shapes: usize, count: i32): usize {
  const logBoosts = scratchOf(changetype<usize>(stream)) + BOOSTS_OFFSET;
  const bytes = bytesOf(count);
  for (let at: usize = 0; at < bytes; at += DOUBLE_BYTES) {
    if (!stream.toUniforms) at += convertMixedRun(stream, shapes + at, logBoosts + at, bytes - at);
    if (at == bytes) break;
    const shape = load<f64>(shapes + at);
    store<f64>(shapes + at, nextCube(stream, shape));
    store<f64>(logBoosts + at, nextLogBoost(stream, shape));
  }
  return logBoosts;
}

/** Joins the two factors of `nextGamma`, or their logarithms, a batch at a time. */
function fillBoosted(stream: Stream, out: usize, count: i32, evenShape: f64, oddShape: f64, asLogs: bool): void {
  for (; count > 0; count -= BATCH, out += bytesOf(BATCH)) {
    const size = min(count, BATCH);
    for (let at: usize = 0; at < bytesOf(size); at += VECTOR_BYTES) v128.store(out + at, f64x2(evenShape, oddShape));
    const logBoosts = drawGammaFactors(stream, out, size);
    if (asLogs) {
      logBlock(out, out, size);
      addScaledBlock(logBoosts, out, size, 1);
    } else {
      expBlock(logBoosts, logBoosts, size);
      multiplyBlock(out, logBoosts, out, size);
    }
  }
}

/** `count` draws, with the two shapes in turn. */
export function fillGammas(address: usize, out: usize, count: i32, evenShape: f64, oddShape: f64): void {
  const stream = changetype<Stream>(address);
  if (stream.toUniforms || min(evenShape, oddShape) < 1) fillBoosted(stream, out, count, evenShape, oddShape, false);
  else fillCubes(stream, out, count, evenShape, oddShape);
}

/** The logarithms of `count` draws, with the two shapes in turn. */
export function fillLogGammas(address: usize, out: usize, count: i32, evenShape: f64, oddShape: f64): void {
  if (min(evenShape, oddShape) < 1)
    return fillBoosted(changetype<Stream>(address), out, count, evenShape, oddShape, true);
  fillGammas(address, out, count, evenShape, oddShape);
  logBlock(out, out, count);
}

/** Replaces each shape by `nextGamma` of it. */
export function drawGammaEach(address: usize, shapes: usize, count: i32): void {
  for (; count > 0; count -= BATCH, shapes += bytesOf(BATCH)) {
    const size = min(count, BATCH);
    const logBoosts = drawGammaFactors(changetype<Stream>(address), shapes, size);
    for (let i = 0; i < size; i++) {
      const logBoost = getDouble(logBoosts, i);
      if (logBoost != 0) setDouble(shapes, i, getDouble(shapes, i) * Math.exp(logBoost));
    }
  }
}
