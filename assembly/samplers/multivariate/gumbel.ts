// Gumbel's copula (1960) by the method of Marshall and Olkin (1988): coordinate i is exp(−(E_i / S)^α) for α = 1/θ,
// standard exponentials E_i and one positive stable S. Kanter (1975) gives S from two uniforms, the last two here.
import { bytesOf, DOUBLE_BYTES } from "../../kernel/memory";

function logLog(u: f64): f64 {
  return Math.log(-Math.log(u));
}

/** weight · log sin(weight · angle), which tends to 0 with the weight. */
function weightedLogSin(weight: f64, angle: f64): f64 {
  return weight > 0 ? weight * Math.log(Math.sin(weight * angle)) : 0;
}

export function gumbelColumns(
  uniforms: usize,
  out: usize,
  columnBytes: u32,
  count: i32,
  dimension: i32,
  theta: f64,
): void {
  const alpha = 1 / theta;
  for (let first: usize = 0; first < bytesOf(count); first += DOUBLE_BYTES) {
    const extra = first + usize(dimension) * columnBytes;
    const angle = Math.PI * load<f64>(uniforms + extra);
    // α · log S stays moderate where S itself would overflow.
    const logFrailty =
      weightedLogSin(alpha, angle) +
      weightedLogSin(1 - alpha, angle) -
      weightedLogSin(1, angle) -
      (1 - alpha) * logLog(load<f64>(uniforms + extra + columnBytes));
    for (let at = first; at < extra; at += columnBytes) {
      store<f64>(out + at, Math.exp(-Math.exp(alpha * logLog(load<f64>(uniforms + at)) - logFrailty)));
    }
  }
}
