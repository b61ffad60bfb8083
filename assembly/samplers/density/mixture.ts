// Sorts a block's uniforms by component, so that each component inverts its own in one call.
import { getDouble, getInt, setDouble, setInt } from "../../kernel/memory";
import { nearestIndex } from "./indices";

/** Deals `count` pairs of doubles into two arrays. */
export function splitPairs(pairs: usize, firsts: usize, seconds: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    setDouble(firsts, i, getDouble(pairs, 2 * i));
    setDouble(seconds, i, getDouble(pairs, 2 * i + 1));
  }
}

/**
 * A counting sort of `values` into `grouped`, by `keys` from 0 to `groups` − 1. Each key is replaced by the place that
 * its value took, and the 32-bit `ends` say where each group ends.
 */
export function groupByKey(keys: usize, values: usize, grouped: usize, count: i32, ends: usize, groups: i32): void {
  for (let group = 0; group < groups; group++) setInt(ends, group, 0);
  for (let i = 0; i < count; i++) {
    const group = nearestIndex(getDouble(keys, i));
    setInt(ends, group, getInt(ends, group) + 1);
  }
  for (let group = 0, start = 0; group < groups; group++) {
    const size = getInt(ends, group);
    setInt(ends, group, start);
    start += size;
  }
  for (let i = 0; i < count; i++) {
    const group = nearestIndex(getDouble(keys, i));
    const place = getInt(ends, group);
    setInt(ends, group, place + 1);
    setDouble(grouped, place, getDouble(values, i));
    setDouble(keys, i, f64(place));
  }
}
