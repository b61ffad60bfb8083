import { getDouble, setDouble } from "../../kernel/memory";

/**
 * Replaces innovations of variance 1 by the values of a GARCH series. `state[i]` is what the past makes of the variance
 * i steps ahead, and `state[order]` is omega. Returns the last variance, which is not finite if any was not.
 */
export function filterGarch(
  values: usize,
  count: i32,
  alpha: usize,
  beta: usize,
  state: usize,
  order: i32,
  mean: f64,
): f64 {
  let variance = 0.0;
  for (let t = 0; t < count; t++) {
    const z = getDouble(values, t);
    variance = getDouble(state, 0);
    // The square root stays out of the recurrence, which is bound by latency.
    for (let i = 0; i < order; i++) {
      setDouble(state, i, getDouble(state, i + 1) + (getDouble(alpha, i) * z * z + getDouble(beta, i)) * variance);
    }
    setDouble(values, t, mean + sqrt(variance) * z);
  }
  return variance;
}
