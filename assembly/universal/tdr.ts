// Transformed density rejection (Hörmann 1995) with immediate acceptance. `src/universal/tdr-table.ts` builds the table.
//
// The unit interval is cut into shares: first the area under each piece's squeeze, then the rest of each piece. One
// uniform picks a share through the guide table, and is recycled to invert the hat. A point from a share of the first
// kind is a draw, with no second uniform and no look at the density.
import { expressionAt } from "../expression/program";
import { MAX_REJECTIONS, nextUniform, readyCells, Stream, wordsToUniforms } from "../generators/stream";
import { callHost, fail, Fault } from "../host";
import { logInRange } from "../math/log";
import { add, choose, constant, div, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "../math/simd";
import { bytesOf, DOUBLE_BYTES, getInt, VECTOR_BYTES } from "../memory";

/** The shares follow this header, and the guide follows them. */
@unmanaged
class Hat {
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
  shareCount: f64;
  guideBits: f64;
  /** Written by a trial: where it evaluated the density. */
  tested: f64;
}

/** The first six fields are loaded in pairs. */
@unmanaged
class Share {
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

const ONE = memory.data<f64>([1]);
/** 2^−53, the smallest positive value of 1 + t. */
const SMALLEST_SUM = memory.data<f64>([1.1102230246251565e-16]);
/** Where a density that is a JavaScript function finds its argument and leaves its value. */
const ARGUMENT = memory.data(16, 16);

function shareAt(hat: Hat, index: i32): usize {
  return changetype<usize>(hat) + offsetof<Hat>() + usize(index) * offsetof<Share>();
}

function guideOf(hat: Hat): usize {
  return shareAt(hat, i32(hat.shareCount));
}

/** The points of the hat for two uniforms, in the shares `first` and `second`. @inline */
function invertHat(first: usize, second: usize, u: v128, logarithmic: bool): v128 {
  const one = constant(ONE, 0);
  const firstShape = v128.load(first, offsetof<Share>("scale"));
  const secondShape = v128.load(second, offsetof<Share>("scale"));
  const area = mul(sub(u, secondLanes(v128.load(first), v128.load(second))), firstLanes(firstShape, secondShape));
  const z = mulAdd(area, secondLanes(firstShape, secondShape), one);
  const point = firstLanes(v128.load(first, offsetof<Share>("point")), v128.load(second, offsetof<Share>("point")));
  if (!logarithmic) return add(point, div(area, z));
  // log(z) / (z − 1) keeps its digits as the hat flattens, since both parts see the same rounded z.
  const ratio = div(logInRange(f64x2.pmax(z, constant(SMALLEST_SUM, 0))), sub(z, one));
  return mulAdd(area, choose(f64x2.eq(z, one), one, ratio), point);
}

/** Rounding must not carry a draw past the end of the domain. @inline */
function clamp(x: v128, lower: v128, upper: v128): v128 {
  return f64x2.pmin(f64x2.pmax(x, lower), upper);
}

/** The density over exp(logScale). It is `program`, or if that is 0, the host's function `handle`. */
function densityAt(hat: Hat, program: usize, handle: i32, x: f64): f64 {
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
  const hat = changetype<Hat>(table);
  const u = nextUniform(changetype<Stream>(stream));
  let at = shareAt(hat, getInt(guideOf(hat), i32(u * f64(1 << i32(hat.guideBits)))));
  while (changetype<Share>(at).end <= u) at += offsetof<Share>();
  const share = changetype<Share>(at);
  const points = invertHat(at, at, splat(u), hat.c == 0);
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

/** Turns words into draws, two at a time, up to the first that needs a search or a test. Returns the bytes done. @inline */
function convertRun(hat: Hat, words: usize, out: usize, bytes: usize, logarithmic: bool): usize {
  const guide = guideOf(hat);
  const shift = 32 - u32(hat.guideBits);
  const lower = splat(hat.lower);
  const upper = splat(hat.upper);
  let at: usize = 0;
  for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
    // The leading bits of a word are those of its uniform.
    const first = shareAt(hat, getInt(guide, load<u32>(words + at, 4) >> shift));
    const second = shareAt(hat, getInt(guide, load<u32>(words + at, DOUBLE_BYTES + 4) >> shift));
    const u = wordsToUniforms(v128.load(words + at));
    v128.store(out + at, clamp(invertHat(first, second, u, logarithmic), lower, upper));
    const done = i64x2.bitmask(f64x2.lt(u, firstLanes(v128.load(first), v128.load(second))));
    if (done != 0b11) return at + bytesOf(done & 1);
  }
  return at;
}

/** `count` calls of `drawTdr`. */
export function fillTdr(address: usize, table: usize, program: usize, handle: i32, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  const hat = changetype<Hat>(table);
  const end = out + bytesOf(count);
  while (out < end) {
    if (!stream.toUniforms) {
      const ready = bytesOf(readyCells(stream, i32((end - out) / DOUBLE_BYTES)));
      const done =
        hat.c == 0
          ? convertRun(hat, stream.cursor, out, ready, true)
          : convertRun(hat, stream.cursor, out, ready, false);
      stream.cursor += done;
      out += done;
      if (done == ready) continue;
    }
    store<f64>(out, drawTdr(address, table, program, handle));
    out += DOUBLE_BYTES;
  }
}
