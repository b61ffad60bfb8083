// The copula of Ali, Mikhail and Haq (1978).
import { bytesOf, DOUBLE_BYTES } from "../../kernel/memory";

/** Two dimensions, for either sign of theta. Inverting the second coordinate's distribution given the first is a quadratic. */
export function aliMikhailHaqPairs(uniforms: usize, out: usize, columnBytes: u32, count: i32, theta: f64): void {
  for (let at: usize = 0; at < bytesOf(count); at += DOUBLE_BYTES) {
    const u = load<f64>(uniforms + at);
    const w = load<f64>(uniforms + at + columnBytes);
    const slope = theta * (1 - u);
    const level = 1 - theta + theta * u;
    // a·v² + b·v = c, with the root taken in the form that does not cancel.
    const a = theta - w * slope * slope;
    const b = 1 - theta - 2 * w * slope * level;
    const c = w * level * level;
    const root = Math.sqrt(max(b * b + 4 * a * c, 0));
    store<f64>(out + at, u);
    store<f64>(out + at + columnBytes, b < 0 ? (root - b) / (2 * a) : (2 * c) / (root + b));
  }
}

/** Any dimension, for 0 < theta < 1 (Marshall and Olkin 1988). The last uniform gives a geometric variate. */
export function aliMikhailHaqColumns(
  uniforms: usize,
  out: usize,
  columnBytes: u32,
  count: i32,
  dimension: i32,
  theta: f64,
): void {
  const logTheta = Math.log(theta);
  for (let first: usize = 0; first < bytesOf(count); first += DOUBLE_BYTES) {
    const extra = first + usize(dimension) * columnBytes;
    const frailty = 1 + floor(Math.log(load<f64>(uniforms + extra)) / logTheta);
    for (let at = first; at < extra; at += columnBytes) {
      store<f64>(out + at, (1 - theta) / (1 - theta + Math.expm1(-Math.log(load<f64>(uniforms + at)) / frailty)));
    }
  }
}
