// Knuth's Algorithm B (Bays and Durham 1976) over minstd, as C++ defines it: each output picks the next from a table.
import { getInt, setInt } from "../kernel/memory";
import { MERSENNE_PRIME, reduceMersenne } from "./mersenne-prime";

const TABLE_LENGTH = 256;
// After the table come minstd's own state, and the last output.
const BASE = TABLE_LENGTH;
const LAST = TABLE_LENGTH + 1;

function generate(state: usize, constants: usize, out: usize, count: i32): void {
  let base = u64(getInt(state, BASE));
  let last = getInt(state, LAST);
  for (let i = 0; i < count; i++) {
    const place = i32((u64(last - 1) * TABLE_LENGTH) / (MERSENNE_PRIME - 1));
    last = getInt(state, place);
    base = reduceMersenne(16807 * base);
    setInt(state, place, i32(base));
    setInt(out, i, last);
  }
  setInt(state, BASE, i32(base));
  setInt(state, LAST, last);
}

export function knuthBKernel(): u32 {
  return generate.index;
}
