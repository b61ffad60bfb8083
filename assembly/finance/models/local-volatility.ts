import { bytesOf, DOUBLE_BYTES, getDouble, VECTOR_BYTES } from "../../kernel/memory";
import { ROW_BYTES } from "../../kernel/rows";
import { add, mul, mulAdd, splat } from "../../numerics/simd";

// A volatility such as 3 / √S has no bound near zero. These keep a ruined path a number: 1e-100 of today's price.
const WILDEST_VOLATILITY = 1000.0;
const LOWEST_LOG = -230.0;

/** Euler's step in the logarithm, into the row after `logs`. `volatilities` become the step's variances. */
export function localVolatilityStep(
  logs: usize,
  volatilities: usize,
  normals: usize,
  count: i32,
  carry: f64,
  rootDt: f64,
): void {
  const cap = splat(WILDEST_VOLATILITY);
  const floor = splat(LOWEST_LOG);
  const minusHalf = splat(-0.5);
  for (let at: usize = 0; at < bytesOf(count); at += VECTOR_BYTES) {
    // pmin and pmax keep a NaN in their first operand.
    const deviation = mul(f64x2.pmin(f64x2.abs(v128.load(volatilities + at)), cap), splat(rootDt));
    const variance = mul(deviation, deviation);
    const move = mulAdd(deviation, v128.load(normals + at), mulAdd(variance, minusHalf, splat(carry)));
    v128.store(volatilities + at, variance);
    v128.store(logs + at, f64x2.pmax(add(v128.load(logs + at), move), floor), ROW_BYTES);
  }
}

/** Straight lines through `values` at the rising `knots`, and level beyond them. */
export function interpolateRow(x: usize, out: usize, count: i32, knots: usize, values: usize, size: i32): void {
  const lowest = getDouble(knots, 0);
  const highest = getDouble(knots, size - 1);
  for (let at: usize = 0; at < bytesOf(count); at += DOUBLE_BYTES) {
    const point = min(max(load<f64>(x + at), lowest), highest);
    let i = 0;
    for (let pieces = size - 1; pieces > 1; pieces -= pieces >> 1) {
      i += (pieces >> 1) & -i32(getDouble(knots, i + (pieces >> 1)) <= point);
    }
    const share = (point - getDouble(knots, i)) / (getDouble(knots, i + 1) - getDouble(knots, i));
    store<f64>(out + at, getDouble(values, i) + share * (getDouble(values, i + 1) - getDouble(values, i)));
  }
}
