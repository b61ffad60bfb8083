// Clayton's copula (1978), by inverting each coordinate's distribution given those before it, which has a closed form in any
// dimension and for either sign of theta.
//
// Let S be 1 plus the sum of u^−θ − 1 over the coordinates so far. The next one multiplies S by V^(−θ / (1 + kθ)) for
// a uniform V. S is kept as a logarithm, because it overflows under strong dependence.
import { bytesOf, DOUBLE_BYTES } from "../../kernel/memory";

/** Beyond this, exp would overflow, and the 1 beside it is lost anyway. */
const LARGE_LOG = 600.0;

export function claytonColumns(
  uniforms: usize,
  out: usize,
  columnBytes: u32,
  count: i32,
  dimension: i32,
  theta: f64,
): void {
  for (let first: usize = 0; first < bytesOf(count); first += DOUBLE_BYTES) {
    for (let k = 0, at = first, logSum = 0.0; k < dimension; k++, at += columnBytes) {
      // At the least theta, the last divisor is 0: the coordinate is then fixed by the others.
      const rise = (-theta * Math.log(load<f64>(uniforms + at))) / max(1 + k * theta, 0);
      const logPower =
        logSum + rise > LARGE_LOG
          ? logSum + rise + Math.log(-Math.expm1(-rise))
          : Math.log1p(Math.exp(logSum) * Math.expm1(rise));
      store<f64>(out + at, Math.exp(-logPower / theta));
      logSum += rise;
    }
  }
}
