import { bytesOf, getDouble, setDouble } from "../../kernel/memory";

/**
 * Replaces uniforms by `count` paths of a finite chain. `cumulative` has a row of running sums for each state, and then
 * one for the first state of a path. Each row ends at exactly 1.
 */
export function walkMarkovChain(values: usize, count: i32, length: i32, cumulative: usize, states: i32): void {
  for (let path = 0; path < count; path++, values += bytesOf(length)) {
    let state = states;
    for (let t = 0; t < length; t++) {
      const u = getDouble(values, t);
      const row = cumulative + bytesOf(state * states);
      // Bisection by masks, since each branch would be a coin toss.
      state = 0;
      for (let left = states; left > 1; left -= left >> 1) {
        state += (left >> 1) & -i32(getDouble(row, state + (left >> 1) - 1) < u);
      }
      setDouble(values, t, f64(state));
    }
  }
}
