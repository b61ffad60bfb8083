// Marsaglia and Bray (1964): a point (x, y) in the unit disc, with s = x² + y², gives the normals x and y times
// √(−2 ln s / s), in that order.
import { MAX_REJECTIONS, nextUniform, Stream } from "../generators/stream";
import { fail, Fault } from "../host";
import { logInRange } from "../math/log";
import { div, firstLanes, mul, mulAdd, secondLanes, splat } from "../math/simd";
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../memory";
import { takeSpare } from "./box-muller";

function fillDisc(stream: Stream, out: usize, points: i32): void {
  for (let kept = 0, rejections = 0; kept < points;) {
    const x = 2 * nextUniform(stream) - 1;
    const y = 2 * nextUniform(stream) - 1;
    const s = x * x + y * y;
    setDouble(out, 2 * kept, x);
    setDouble(out, 2 * kept + 1, y);
    // A branch here would be mispredicted one time in five.
    const inside = i32(s < 1) & i32(s > 0);
    kept += inside;
    rejections = (rejections + 1) & (inside - 1);
    if (rejections == MAX_REJECTIONS) fail(Fault.Stuck, 0);
  }
}

/** `count` standard normals. It may write three doubles past them. */
export function fillPolar(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  const taken = takeSpare(stream, out, count);
  out += bytesOf(taken);
  count -= taken;
  fillDisc(stream, out, (count + 1) >> 1);
  for (let at = out; at < out + bytesOf(count); at += 2 * VECTOR_BYTES) {
    const first = v128.load(at);
    const second = v128.load(at, VECTOR_BYTES);
    const x = firstLanes(first, second);
    const y = secondLanes(first, second);
    const s = mulAdd(x, x, mul(y, y));
    const factors = f64x2.sqrt(div(mul(logInRange(s), splat(-2)), s));
    v128.store(at, mul(first, firstLanes(factors, factors)));
    v128.store(at, mul(second, secondLanes(factors, factors)), VECTOR_BYTES);
  }
  if (count & 1) stream.spare = getDouble(out, count);
}
