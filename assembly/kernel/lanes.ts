// Lanes that need a slower treatment than the rest are marked in a mask while all are worked on, and then listed.
import { bytesOf, setInt } from "./memory";

/** The span of doubles that one mask covers, a bit for each. */
export const MASK_BYTES: usize = 64 * 8;

/** Appends to `list` the byte offset of each marked lane, counting from `first`. Returns the list's new length. @inline */
export function listLanes(mask: u64, first: usize, list: usize, length: i32): i32 {
  for (; mask; mask &= mask - 1) setInt(list, length++, i32(first + bytesOf(i32(ctz(mask)))));
  return length;
}
