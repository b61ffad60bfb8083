// The standard normal quantile from a table of Taylor series, for the paths of jobs. It is as accurate as AS 241 and
// twice as fast, having no division and no logarithm. Samplers keep AS 241, since their values never change.
//
// The nodes are the tail areas whose mantissa has five bits, so the nearest is found by rounding the area's own bits.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../kernel/memory";
import { normalQuantile } from "./normal-quantile";
import { constant, firstLanes, mul, mulAdd, secondLanes, sub } from "./simd";

const TERMS = 8;
/** A series takes 2^6 bytes. */
const SERIES_SHIFT = 6;
/** The bits of a double below those that choose a node. */
const FINE_BITS: u64 = 52 - 5;
/** 2^−14. The table runs from here to ½, and leaves smaller areas to AS 241. */
const FIRST_NODE_BITS: u64 = (1023 - 14) << 52;
const NODES = (13 << 5) + 1;
const SQRT_2PI = 2.5066282746310007;

const TABLE = memory.data(NODES * 8 * TERMS, 64);
const HALF = memory.data<f64>([0.5]);
const ONE = memory.data<f64>([1]);
const SIGN = memory.data<f64>([-0.0]);
const FIRST_NODE = memory.data<u64>([FIRST_NODE_BITS]);
const HALF_STEP = memory.data<u64>([1 << (FINE_BITS - 1)]);
const NODE_MASK = memory.data<u64>([u64.MAX_VALUE << FINE_BITS]);
const BATCH = 256;
/** A batch's uniforms, each one's series, and its distance from that series' node. */
const UNIFORMS = memory.data(8 * BATCH, 16);
const OFFSETS = memory.data(8 * BATCH, 16);
const DISTANCES = memory.data(8 * BATCH, 16);
const SQUARES = memory.data(8 * TERMS, 16);

/** The series of w = −quantile(area), which satisfies w″ = w · w′². */
function expand(area: f64, series: usize): void {
  const w = abs(normalQuantile(area));
  setDouble(series, 0, w);
  setDouble(series, 1, -SQRT_2PI * Math.exp(0.5 * w * w));
  for (let n = 0; n + 2 < TERMS; n++) {
    let square = 0.0;
    for (let k = 0; k <= n; k++)
      square += (k + 1) * getDouble(series, k + 1) * (n - k + 1) * getDouble(series, n - k + 1);
    setDouble(SQUARES, n, square);
    let curvature = 0.0;
    for (let k = 0; k <= n; k++) curvature += getDouble(series, k) * getDouble(SQUARES, n - k);
    setDouble(series, n + 2, curvature / ((n + 1) * (n + 2)));
  }
}

function buildTable(): void {
  for (let node = 0; node < NODES; node++) {
    expand(reinterpret<f64>(FIRST_NODE_BITS + (u64(node) << FINE_BITS)), TABLE + usize(node << SERIES_SHIFT));
  }
}

/** Fills the batch's arrays. Returns whether every uniform is within the table. */
function locate(uniforms: usize, bytes: usize): bool {
  const one = constant(ONE, 0);
  const first = constant(FIRST_NODE, 0);
  const halfStep = constant(HALF_STEP, 0);
  const nodeBits = constant(NODE_MASK, 0);
  let least = one;
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const u = v128.load(uniforms + at);
    const area = f64x2.pmin(u, sub(one, u));
    least = f64x2.pmin(least, area);
    // A NaN in the spare lane of an odd count becomes the first node too.
    const node = v128.and(i64x2.add(f64x2.pmax(first, area), halfStep), nodeBits);
    v128.store(at, u, UNIFORMS);
    v128.store(at, i64x2.shr_u(i64x2.sub(node, first), i32(FINE_BITS) - SERIES_SHIFT), OFFSETS);
    v128.store(at, sub(area, node), DISTANCES);
  }
  return i64x2.all_true(f64x2.ge(least, first));
}

/** The sums of a series' even terms, and of its odd terms over the distance, given the distance squared. @inline */
function evenAndOdd(offset: usize, square: v128): v128 {
  const high = mulAdd(v128.load(offset, TABLE + 48), square, v128.load(offset, TABLE + 32));
  return mulAdd(mulAdd(high, square, v128.load(offset, TABLE + 16)), square, v128.load(offset, TABLE));
}

function sumSeries(out: usize, bytes: usize): void {
  const half = constant(HALF, 0);
  const sign = constant(SIGN, 0);
  for (let at: usize = 0; at < bytes; at += VECTOR_BYTES) {
    const distance = v128.load(at, DISTANCES);
    const square = mul(distance, distance);
    const a = evenAndOdd(load<u32>(at, OFFSETS), firstLanes(square, square));
    const b = evenAndOdd(load<u32>(at, OFFSETS + 8), secondLanes(square, square));
    const size = mulAdd(secondLanes(a, b), distance, firstLanes(a, b));
    v128.store(out + at, v128.or(size, v128.and(sub(v128.load(at, UNIFORMS), half), sign)));
  }
}

/** The standard normal quantile of each uniform of [0, 1]. `out` may be `uniforms`. */
export function tabulatedNormalQuantiles(uniforms: usize, out: usize, count: i32): void {
  if (getDouble(TABLE, 0) == 0) buildTable();
  for (; count > 0; count -= BATCH, uniforms += bytesOf(BATCH), out += bytesOf(BATCH)) {
    const size = min(count, BATCH);
    const inTable = locate(uniforms, bytesOf(size));
    sumSeries(out, bytesOf(size));
    if (inTable) continue;
    for (let i = 0; i < size; i++) {
      const u = getDouble(UNIFORMS, i);
      if (min(u, 1 - u) < reinterpret<f64>(FIRST_NODE_BITS)) setDouble(out, i, normalQuantile(u));
    }
  }
}
