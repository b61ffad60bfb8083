import { getDouble, setDouble } from "../../kernel/memory";

/**
 * Replaces innovations by the values of an ARMA series, which is a moving average of a purely autoregressive one.
 * `state` has the last `order` values of that one, latest first, and room for one more. Returns the last value, which is
 * not finite if any was not.
 */
export function filterArma(values: usize, count: i32, ar: usize, ma: usize, state: usize, order: i32, mean: f64): f64 {
  let x = 0.0;
  for (let t = 0; t < count; t++) {
    let next = getDouble(values, t);
    let average = 0.0;
    for (let i = order - 1; i >= 0; i--) {
      const past = getDouble(state, i);
      next += getDouble(ar, i) * past;
      average += getDouble(ma, i) * past;
      setDouble(state, i + 1, past);
    }
    setDouble(state, 0, next);
    // The product carries an overflow of the last value on to this one.
    x = next + average + 0 * x;
    setDouble(values, t, mean + x);
  }
  return x;
}
