// The combined Tausworthe generator of L'Ecuyer (1996): three shift registers of 31, 29 and 28 bits.
import { getInt, setInt } from "../kernel/memory";

/** Shifts the register of the trinomial x^degree + x^tap + 1 on by `step` bits. @inline */
function shift(bits: u32, degree: u32, tap: u32, step: u32): u32 {
  return ((bits & (u32.MAX_VALUE << (32 - degree))) << step) ^ (((bits << tap) ^ bits) >> (degree - step));
}

function generate(state: usize, constants: usize, out: usize, count: i32): void {
  let first = getInt(state, 0);
  let second = getInt(state, 1);
  let third = getInt(state, 2);
  for (let i = 0; i < count; i++) {
    first = shift(first, 31, 13, 12);
    second = shift(second, 29, 2, 4);
    third = shift(third, 28, 3, 17);
    setInt(out, i, first ^ second ^ third);
  }
  setInt(state, 0, first);
  setInt(state, 1, second);
  setInt(state, 2, third);
}

export function taus2Kernel(): u32 {
  return generate.index;
}
