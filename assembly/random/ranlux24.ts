// RANLUX (Lüscher 1994) as C++ defines it: x[n] = x[n − 10] − x[n − 24] − borrow modulo 2^24 (Marsaglia and Zaman
// 1991), keeping 23 values of each 223.
import { getInt, setInt } from "../kernel/memory";

const LONG_LAG = 24;
const SHORT_LAG = 10;
const KEPT = 23;
const DROPPED = 200;
// After the ring of values come the borrow, the place of the oldest value, and how many of this block have been given.
const BORROW = LONG_LAG;
const OLDEST = LONG_LAG + 1;
const GIVEN = LONG_LAG + 2;

/** Takes `steps` steps, and returns the last value. */
function subtract(state: usize, steps: i32): i32 {
  let borrow = getInt(state, BORROW);
  let oldest = getInt(state, OLDEST);
  let value = 0;
  for (; steps > 0; steps--) {
    const recent = oldest < SHORT_LAG ? oldest + LONG_LAG - SHORT_LAG : oldest - SHORT_LAG;
    const difference = getInt(state, recent) - getInt(state, oldest) - borrow;
    borrow = difference >>> 31;
    value = difference & 0xffffff;
    setInt(state, oldest, value);
    oldest = oldest == LONG_LAG - 1 ? 0 : oldest + 1;
  }
  setInt(state, BORROW, borrow);
  setInt(state, OLDEST, oldest);
  return value;
}

function generate(state: usize, constants: usize, out: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const given = getInt(state, GIVEN);
    setInt(out, i, subtract(state, given == KEPT ? DROPPED + 1 : 1));
    setInt(state, GIVEN, given == KEPT ? 1 : given + 1);
  }
}

export function ranlux24Kernel(): u32 {
  return generate.index;
}
