// Marsaglia and Bray (1964): a point (x, y) in the unit disc, with s = x² + y², gives the normals x and y times
// √(−2 ln s / s), in that order.
import { fail, Fault } from "../../kernel/host";
import { bytesOf, DOUBLE_BYTES, getDouble, VECTOR_BYTES } from "../../kernel/memory";
import { logInRange } from "../../numerics/log";
import { add, div, firstLanes, mul, mulAdd, secondLanes, splat, sub, sumLanes } from "../../numerics/simd";
import { fillUniforms, Stream } from "../../random/stream";
import { takeSpare } from "./box-muller";

/** A random source rejects this many rounds in a row less than once in 1e600 times. */
const MAX_EMPTY_ROUNDS = 1000;

/** Each round draws only as many candidates as points are missing, so it takes no uniform that it does not use. */
function fillDisc(address: usize, out: usize, points: i32): void {
  const end = out + bytesOf(2 * points);
  for (let emptyRounds = 0; out < end;) {
    const start = out;
    fillUniforms(address, start, i32((end - start) / DOUBLE_BYTES));
    for (let at = start; at < end; at += VECTOR_BYTES) {
      const point = sub(add(v128.load(at), v128.load(at)), splat(1));
      const s = sumLanes(mul(point, point));
      v128.store(out, point);
      // A branch here would be mispredicted one time in five.
      out += VECTOR_BYTES * (usize(s < 1) & usize(s > 0));
    }
    emptyRounds = out == start ? emptyRounds + 1 : 0;
    if (emptyRounds == MAX_EMPTY_ROUNDS) fail(Fault.Stuck, 0);
  }
}

/** `count` standard normals. It may write three doubles past them. */
export function fillPolar(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  const taken = takeSpare(stream, out, count);
  out += bytesOf(taken);
  count -= taken;
  fillDisc(address, out, (count + 1) >> 1);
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
