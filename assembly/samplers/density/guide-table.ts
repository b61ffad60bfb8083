// Indexed search (Chen and Asau 1974): a guide, at equal steps of u, says where a sequential search may start.
import { getDouble, getInt, setDouble } from "../../kernel/memory";
import { cellOf, nearestIndex } from "./indices";

/** For each uniform in [0, 1], `first` plus the lowest index whose cumulative probability reaches it. */
export function invertGuideTable(
  cumulative: usize,
  guide: usize,
  cells: f64,
  first: f64,
  uniforms: usize,
  out: usize,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    const u = getDouble(uniforms, i);
    let index = getInt(guide, cellOf(u * cells));
    while (getDouble(cumulative, index) < u) index++;
    setDouble(out, i, first + f64(index));
  }
}

/** Replaces each index, held as a double, by that entry of `values`. */
export function lookUpValues(values: usize, indices: usize, count: i32): void {
  for (let i = 0; i < count; i++) setDouble(indices, i, getDouble(values, nearestIndex(getDouble(indices, i))));
}
