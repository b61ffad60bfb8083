// Transformed density rejection (Hörmann 1995) with immediate acceptance. `src/samplers/density/tdr-table.ts` builds the table.
//
// The unit interval is cut into shares: first the area under each piece's squeeze, then the rest of each piece. One
// uniform picks a share through the guide table, and is recycled to invert the hat. A point from a share of the first
// kind is a draw, with no second uniform and no look at the density.
import { expressionAt } from "../../expression/program";
import { callHost, fail, Fault } from "../../kernel/host";
import { bytesOf, DOUBLE_BYTES, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { logInRange } from "../../numerics/log";
import { add, choose, constant, div, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "../../numerics/simd";
import { MAX_REJECTIONS, nextUniform, readyCells, Stream, wordsToUniforms } from "../../random/stream";

/** The shares follow this header, and the guide follows them. @shared */
@unmanaged
class TdrHeader {
  /** 0 for T = log, and −½ for T(y) = −1/√y. */
  c: f64;
  lower: f64;
  upper: f64;
  /** Heights are relative to exp(logScale). */
  logScale: f64;
  /** Outside this range, a density that is not a number has overflowed, and counts as zero. */
  supportFrom: f64;
  supportTo: f64;
  /** How far, relatively, rounding may put the density outside its hat and squeeze. */
  tolerance: f64;
  /** Written by a trial: where it evaluated the density. */
  tested: f64;
  /** Where the guide starts. Like its entries, this is in bytes from the start of the header. */
  guide: u32;
  guideBits: u32;
}

/** The first pass loads `immediateEnd` and `origin` as a pair. @shared */
@unmanaged
class TdrShare {
  /** `end` under a squeeze, and otherwise 0. */
  immediateEnd: f64;
  /** The uniform that maps to `point`. */
  origin: f64;
  /** Area under the hat, over `height`, for each unit of the uniform. */
  scale: f64;
  /** (1 + c) times the slope of the hat's logarithm at `point`. */
  bend: f64;
  point: f64;
  end: f64;
  /** The hat at `point`. */
  height: f64;
  /** The squeeze over the hat. */
  squeeze: f64;
  left: f64;
  right: f64;
}

/** Draws are made a strip at a time in two passes: one long chain of dependent steps took twice the time. @shared */
const TDR_STRIP = 256;
/** The first pass stages a strip of areas and then, this many bytes on, a strip of bends. */
const BENDS: usize = TDR_STRIP * 8;
const ONE = memory.data<f64>([1]);
/** 2^−53, the smallest positive value of 1 + t. */
const SMALLEST_SUM = memory.data<f64>([1.1102230246251565e-16]);
/** Where a density that is a JavaScript function finds its argument and leaves its value. */
const ARGUMENT = memory.data(16, 16);

/** For two uniforms in the shares `first` and `second`, the areas from the construction points to the draws. @inline */
function areasOf(first: usize, second: usize, u: v128): v128 {
  return mul(
    sub(u, secondLanes(v128.load(first), v128.load(second))),
    pairOf(first, second, offsetof<TdrShare>("scale")),
  );
}

/** The field at `offset` of two shares. @inline */
function pairOf(first: usize, second: usize, offset: usize): v128 {
  return firstLanes(v128.load(first + offset), v128.load(second + offset));
}

/** The distance from the construction point that has this area under the hat. @inline */
function distanceOf(area: v128, bend: v128, logarithmic: bool): v128 {
  const one = constant(ONE, 0);
  const sum = mulAdd(area, bend, one);
  if (!logarithmic) return div(area, sum);
  // log(z) / (z − 1) keeps its digits as the hat flattens, since both parts see the same rounded z.
  const ratio = div(logInRange(f64x2.pmax(sum, constant(SMALLEST_SUM, 0))), sub(sum, one));
  return mul(area, choose(f64x2.eq(sum, one), one, ratio));
}

/** Rounding must not carry a draw past the end of the domain. @inline */
function clamp(x: v128, lower: v128, upper: v128): v128 {
  return f64x2.pmin(f64x2.pmax(x, lower), upper);
}

/** The density over exp(logScale). It is `program`, or if that is 0, the host's function `handle`. */
function densityAt(hat: TdrHeader, program: usize, handle: i32, x: f64): f64 {
  let logDensity: f64;
  if (program) logDensity = expressionAt(program, x);
  else {
    store<f64>(ARGUMENT, x);
    callHost(handle, ARGUMENT, 1);
    logDensity = load<f64>(ARGUMENT);
  }
  if (logDensity < Infinity) return Math.exp(logDensity - hat.logScale);
  if (x >= hat.supportFrom && x <= hat.supportTo) fail(Fault.BadDensity, x);
  return 0;
}

/** One round of the rejection loop: a draw, or NaN. */
export function tdrTrial(stream: usize, table: usize, program: usize, handle: i32): f64 {
  const hat = changetype<TdrHeader>(table);
  const u = nextUniform(changetype<Stream>(stream));
  let at = table + usize(getInt(table + hat.guide, i32(u * f64(1 << hat.guideBits))));
  while (changetype<TdrShare>(at).end <= u) at += offsetof<TdrShare>();
  const share = changetype<TdrShare>(at);
  const points = add(splat(share.point), distanceOf(areasOf(at, at, splat(u)), splat(share.bend), hat.c == 0));
  if (share.immediateEnd > 0) return f64x2.extract_lane(clamp(points, splat(hat.lower), splat(hat.upper)), 0);

  const x = f64x2.extract_lane(points, 0);
  const level = share.squeeze + (1 - share.squeeze) * nextUniform(changetype<Stream>(stream));
  // The last uniforms of a tail may round past the pole of its inverse.
  if (!(x >= share.left && x <= share.right && isFinite(x))) return NaN;
  const t = share.bend * (x - share.point);
  const height = hat.c == 0 ? share.height * Math.exp(t) : share.height / ((1 - t) * (1 - t));
  const density = densityAt(hat, program, handle, x);
  hat.tested = x;
  if (density > height * (1 + hat.tolerance)) fail(Fault.AboveHat, x);
  if (density < height * (share.squeeze - hat.tolerance)) fail(Fault.BelowSqueeze, x);
  return level * height < density ? x : NaN;
}

export function drawTdr(stream: usize, table: usize, program: usize, handle: i32): f64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const x = tdrTrial(stream, table, program, handle);
    if (!isNaN(x)) return x;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** The first pass, for two words at a time, up to the first that needs a search or a test. Returns the bytes done. */
function locateRun(table: usize, words: usize, points: usize, staged: usize, bytes: u32): usize {
  const guide = table + changetype<TdrHeader>(table).guide;
  const shift = 32 - changetype<TdrHeader>(table).guideBits;
  let at: usize = 0;
  for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
    // The leading bits of a word are those of its uniform.
    const first = table + usize(getInt(guide, load<u32>(words + at, 4) >> shift));
    const second = table + usize(getInt(guide, load<u32>(words + at, DOUBLE_BYTES + 4) >> shift));
    const u = wordsToUniforms(v128.load(words + at));
    const done = i64x2.bitmask(f64x2.lt(u, pairOf(first, second, offsetof<TdrShare>("immediateEnd"))));
    const areas = areasOf(first, second, u);
    const bends = pairOf(first, second, offsetof<TdrShare>("bend"));
    v128.store(points + at, pairOf(first, second, offsetof<TdrShare>("point")));
    v128.store(staged + at, areas);
    v128.store(staged + at, bends, BENDS);
    if (done != 0b11) return at + bytesOf(done & 1);
  }
  return at;
}

/** The second pass moves each construction point to its draw. @inline */
function invertStrip(hat: TdrHeader, points: usize, staged: usize, bytes: u32, logarithmic: bool): void {
  const lower = splat(hat.lower);
  const upper = splat(hat.upper);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const distance = distanceOf(v128.load(staged + at), v128.load(staged + at, BENDS), logarithmic);
    v128.store(points + at, clamp(add(v128.load(points + at), distance), lower, upper));
  }
}

/** `count` calls of `drawTdr`. `staged` is scratch room for two strips: a density's function may call this again. */
export function fillTdr(
  address: usize,
  table: usize,
  program: usize,
  handle: i32,
  staged: usize,
  out: usize,
  count: i32,
): void {
  const stream = changetype<Stream>(address);
  const hat = changetype<TdrHeader>(table);
  for (; count > 0; count -= TDR_STRIP, out += bytesOf(TDR_STRIP)) {
    const bytes = bytesOf(min(count, TDR_STRIP));
    for (let at: usize = 0; at < bytes;) {
      if (!stream.toUniforms) {
        const ready = bytesOf(readyCells(stream, count - i32(at / DOUBLE_BYTES)));
        const wanted = min(ready, bytes - at);
        const done = locateRun(table, stream.cursor, out + at, staged + at, wanted);
        stream.cursor += done;
        at += done;
        if (done == wanted) continue;
      }
      // With no area, the second pass leaves a finished draw where it is.
      store<f64>(out + at, drawTdr(address, table, program, handle));
      store<f64>(staged + at, 0);
      store<f64>(staged + at, 0, BENDS);
      at += DOUBLE_BYTES;
    }
    if (hat.c == 0) invertStrip(hat, out, staged, bytes, true);
    else invertStrip(hat, out, staged, bytes, false);
  }
}
