// Frank's copula (1979). Each logarithm of 1 + x is given 1 + x too, as a sum of positive terms, because under strong
// dependence x rounds to −1.
import { bytesOf, DOUBLE_BYTES } from "../../kernel/memory";

function logOfOnePlus(x: f64, onePlusX: f64): f64 {
  return x > -0.5 ? Math.log1p(x) : Math.log(onePlusX);
}

/** Two dimensions, for either sign of theta: the second coordinate by inverting its distribution given the first. */
export function frankPairs(uniforms: usize, out: usize, columnBytes: u32, count: i32, theta: f64): void {
  const far = Math.exp(-theta);
  const farLessOne = Math.expm1(-theta);
  for (let at: usize = 0; at < bytesOf(count); at += DOUBLE_BYTES) {
    const u = load<f64>(uniforms + at);
    const w = load<f64>(uniforms + at + columnBytes);
    const near = (1 - w) * Math.exp(-theta * u);
    store<f64>(out + at, u);
    store<f64>(
      out + at + columnBytes,
      -logOfOnePlus((w * farLessOne) / (w + near), (w * far + near) / (w + near)) / theta,
    );
  }
}

/** Any dimension, for theta > 0 (Marshall and Olkin 1988). The last two uniforms give a logarithmic variate (Kemp 1981). */
export function frankColumns(
  uniforms: usize,
  out: usize,
  columnBytes: u32,
  count: i32,
  dimension: i32,
  theta: f64,
): void {
  const farLessOne = Math.expm1(-theta);
  for (let first: usize = 0; first < bytesOf(count); first += DOUBLE_BYTES) {
    const extra = first + usize(dimension) * columnBytes;
    const mixing = -theta * load<f64>(uniforms + extra);
    const logRatio = logOfOnePlus(-Math.exp(mixing), -Math.expm1(mixing));
    const frailty = floor(1 + Math.log(load<f64>(uniforms + extra + columnBytes)) / logRatio);
    for (let at = first; at < extra; at += columnBytes) {
      const t = Math.log(load<f64>(uniforms + at)) / frailty;
      store<f64>(out + at, -logOfOnePlus(farLessOne * Math.exp(t), Math.exp(t - theta) - Math.expm1(t)) / theta);
    }
  }
}
