// PCG XSL RR 128/64 (O'Neill 2014): a congruential step modulo 2^128, whose new value is folded and rotated.
//
// The state holds the x of the next output, one step ahead of the published one, so that leapfrog needs only another
// map: k steps are x → a^k · x + (1 + a + … + a^(k−1)) · increment.
import { bytesOf, DOUBLE_BYTES } from "../kernel/memory";
import { multiplyHigh } from "./products";

@unmanaged
class State {
  low: u64;
  high: u64;
  incrementLow: u64;
  incrementHigh: u64;
}

/** The power of the multiplier, and the sum of the powers below it. */
@unmanaged
class Constants {
  powerLow: u64;
  powerHigh: u64;
  sumLow: u64;
  sumHigh: u64;
}

/** The high half of a · b, modulo 2^128. @inline */
function productHigh(aLow: u64, aHigh: u64, bLow: u64, bHigh: u64): u64 {
  return multiplyHigh(aLow, bLow) + aLow * bHigh + aHigh * bLow;
}

function generate(address: usize, constants: usize, out: usize, count: i32): void {
  const state = changetype<State>(address);
  const map = changetype<Constants>(constants);
  const powerLow = map.powerLow;
  const powerHigh = map.powerHigh;
  const addLow = state.incrementLow * map.sumLow;
  const addHigh = productHigh(state.incrementLow, state.incrementHigh, map.sumLow, map.sumHigh);
  let low = state.low;
  let high = state.high;
  for (const end = out + bytesOf(count); out < end; out += DOUBLE_BYTES) {
    store<u64>(out, rotr<u64>(low ^ high, high >> 58));
    high = productHigh(low, high, powerLow, powerHigh) + addHigh;
    low = low * powerLow + addLow;
    high += u64(low < addLow);
  }
  state.low = low;
  state.high = high;
}

export function pcg64Kernel(): u32 {
  return generate.index;
}
