/**
 * The polynomial through the points (xs[i], ys[i]), as coefficients of 1, x, x², … in `out`, which may be `ys`.
 * It is Newton's form multiplied out (Björck and Pereyra 1970), and is accurate for rising xs that start near 0.
 */
export function interpolate(
  xs: Float64Array,
  ys: Float64Array,
  out = new Float64Array(xs.length) as Float64Array,
): Float64Array {
  const degree = xs.length - 1;
  for (let i = 0; i <= degree; i++) out[i] = ys[i];
  for (let k = 1; k <= degree; k++) {
    for (let i = degree; i >= k; i--) out[i] = (out[i] - out[i - 1]) / (xs[i] - xs[i - k]);
  }
  for (let k = degree - 1; k >= 0; k--) {
    for (let i = k; i < degree; i++) out[i] -= xs[k] * out[i + 1];
  }
  return out;
}
