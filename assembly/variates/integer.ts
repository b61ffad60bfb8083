// Whole numbers with exactly equal chances.
import { MAX_REJECTIONS, nextWord, Stream } from "../generators/stream";
import { fail, Fault } from "../host";
import { setDouble } from "../memory";

/** Up to this many values, Lemire's (2019) product of 32 bits rejects less than one word in 16. */
const SHORT: u64 = 1 << 28;

/** `count` of the `size` whole numbers from `first` on. */
export function fillIntegers(address: usize, out: usize, count: i32, first: f64, size: f64): void {
  const stream = changetype<Stream>(address);
  const n = u64(size);
  const short = n <= SHORT;
  // As many words as make the rest a multiple of n are rejected.
  const excess = short ? (u64(1) << 32) % n : (0 - n) % n;
  for (let i = 0, tries = 0; i < count;) {
    const word = nextWord(stream);
    const product = (word >> 32) * n;
    if ((short ? product & 0xffffffff : word) >= excess) {
      setDouble(out, i++, first + f64(i64(short ? product >> 32 : word % n)));
      tries = 0;
    } else if (++tries == MAX_REJECTIONS) fail(Fault.Stuck, 0);
  }
}
