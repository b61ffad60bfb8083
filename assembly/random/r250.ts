// R250 (Kirkpatrick and Stoll 1981), with GSL's lags: x[n] = x[n − 250] xor x[n − 147].
import { getInt, setInt } from "../kernel/memory";

const LENGTH = 250;
const TAP = 103;
/** After the block of words comes the number of them that have been used. */
const USED = LENGTH;

export function renewR250(state: usize): void {
  for (let i = 0; i < LENGTH; i++) {
    setInt(state, i, getInt(state, i) ^ getInt(state, i < LENGTH - TAP ? i + TAP : i + TAP - LENGTH));
  }
  setInt(state, USED, 0);
}

function generate(state: usize, constants: usize, out: usize, count: i32): void {
  while (count > 0) {
    if (getInt(state, USED) == LENGTH) renewR250(state);
    const used = getInt(state, USED);
    const taken = min(count, LENGTH - used);
    memory.copy(out, state + 4 * used, 4 * taken);
    setInt(state, USED, used + taken);
    out += 4 * taken;
    count -= taken;
  }
}

export function r250Kernel(): u32 {
  return generate.index;
}
