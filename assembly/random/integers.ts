// Unbiased bounded integers (Lemire 2019): the high half of word · bound, unless the low half shows that the word is
// one of the few that would favour some values.
import { fail, Fault } from "../kernel/host";
import { setDouble } from "../kernel/memory";
import { multiplyHigh } from "./products";
import { MAX_REJECTIONS, nextWord, Stream } from "./stream";

/** A whole number from 0 to `bound` − 1, for a bound of at least 1. */
function nextBelow(stream: Stream, bound: u64): u64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const word = nextWord(stream);
    const low = word * bound;
    // The first test spares the division nearly always.
    if (low >= bound || low >= (0 - bound) % bound) return multiplyHigh(word, bound);
  }
  fail(Fault.Stuck, 0);
  return 0;
}

export function drawBelow(address: usize, bound: f64): f64 {
  return f64(i64(nextBelow(changetype<Stream>(address), u64(i64(bound)))));
}

/** Value i is `least` plus a draw below `bound` − i · `shrink`. A shuffle's bounds shrink by one. */
export function fillBelow(address: usize, out: usize, count: i32, least: f64, bound: f64, shrink: i32): void {
  let current = i64(bound);
  for (let i = 0; i < count; i++, current -= shrink) {
    setDouble(out, i, least + f64(i64(nextBelow(changetype<Stream>(address), u64(current)))));
  }
}
