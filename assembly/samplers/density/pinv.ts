// The quantile function of PINV (Derflinger, Hörmann and Leydold 2010): find the interval of u, evaluate its polynomial.
import { bytesOf, DOUBLE_BYTES, getInt, VECTOR_BYTES } from "../../kernel/memory";
import { add, constant, firstLanes, mul, mulAdd, secondLanes, splat, sub } from "../../numerics/simd";
import { nextUniform, Stream } from "../../random/stream";

/** From `u` to the next interval's `u`, the quantile is x + c1·t + … + c6·t⁶, where t is the distance from `u`. @shared */
@unmanaged
class PinvInterval {
  u: f64;
  x: f64;
  c1: f64;
  c2: f64;
  c3: f64;
  c4: f64;
  c5: f64;
  c6: f64;
}

const INTERVAL_BYTES: usize = 64;
/** A table is PINV_GUIDE_CELLS + 1 byte offsets of intervals, padded to a cache line, and then the intervals. @shared */
const PINV_GUIDE_CELLS = 2048;
/** `cellOf` for two uniforms at once: half a cell, and the rounder in units of cells. */
const HALF_CELL = memory.data<f64>([0.5 / PINV_GUIDE_CELLS]);
const CELL_ROUNDER = memory.data<f64>([6755399441055744.0 / PINV_GUIDE_CELLS]);

/** The address of the interval that holds `u`, which is in `cell` or starts the next. @inline */
function locate(table: usize, cell: i32, u: f64): usize {
  let interval = table + usize(getInt(table, cell));
  while (load<f64>(interval, INTERVAL_BYTES) < u) interval += INTERVAL_BYTES;
  return interval;
}

/** The sums of the odd and of the even terms, over t and t², given t² in both lanes. @inline */
function oddAndEven(interval: usize, square: v128): v128 {
  const high = mulAdd(
    v128.load(interval, offsetof<PinvInterval>("c5")),
    square,
    v128.load(interval, offsetof<PinvInterval>("c3")),
  );
  return mulAdd(high, square, v128.load(interval, offsetof<PinvInterval>("c1")));
}

/** The quantiles of the two uniforms at `uniforms`. @inline */
function quantilePair(table: usize, uniforms: usize): v128 {
  const u = v128.load(uniforms);
  const cells = add(sub(u, constant(HALF_CELL, 0)), constant(CELL_ROUNDER, 0));
  const first = locate(table, i32x4.extract_lane(cells, 0), load<f64>(uniforms));
  const second = locate(table, i32x4.extract_lane(cells, 2), load<f64>(uniforms, DOUBLE_BYTES));
  const firstStart = v128.load(first);
  const secondStart = v128.load(second);
  const t = sub(u, firstLanes(firstStart, secondStart));
  const squares = mul(t, t);
  const firstSums = oddAndEven(first, firstLanes(squares, squares));
  const secondSums = oddAndEven(second, secondLanes(squares, squares));
  const slope = mulAdd(secondLanes(firstSums, secondSums), t, firstLanes(firstSums, secondSums));
  // x comes last, so that a result far from zero is rounded once.
  return add(mul(slope, t), secondLanes(firstStart, secondStart));
}

const PAIR = memory.data(16, 16);

/** The quantile of one `u` in [0, 1], kept within [lower, upper]. */
function pinvQuantile(table: usize, lower: f64, upper: f64, u: f64): f64 {
  v128.store(PAIR, splat(u));
  return max(min(f64x2.extract_lane(quantilePair(table, PAIR), 0), upper), lower);
}

/** The quantile of `scale` · u + `shift`, for the stream's next uniform u. */
export function drawPinv(stream: usize, table: usize, lower: f64, upper: f64, scale: f64, shift: f64): f64 {
  return pinvQuantile(table, lower, upper, nextUniform(changetype<Stream>(stream)) * scale + shift);
}

/** `pinvQuantile` of each uniform. `out` may be `uniforms`. */
export function pinvQuantiles(table: usize, lower: f64, upper: f64, uniforms: usize, out: usize, count: i32): void {
  const lowers = splat(lower);
  const uppers = splat(upper);
  const paired = bytesOf(count & ~1);
  for (let at: usize = 0; at < paired; at += VECTOR_BYTES) {
    v128.store(out + at, f64x2.pmax(f64x2.pmin(quantilePair(table, uniforms + at), uppers), lowers));
  }
  // The double after an odd count is no uniform, and must not be looked up.
  if (count & 1) store<f64>(out + paired, pinvQuantile(table, lower, upper, load<f64>(uniforms + paired)));
}
