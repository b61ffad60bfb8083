// Each draw of a script, on each turn of the loops around it, has a place, and each place has a random stream of its
// own. So what one draw takes from its stream, or whether it runs at all, moves no other draw.
import { DOUBLE_BYTES } from "../kernel/memory";
import { LANES } from "../kernel/rows";
import { nextWord, Stream } from "../random/stream";

/** The state of xoshiro256++x4, before the word that says whose turn it is. */
const STATE_WORDS = 16;
/** One refill nearly always covers a row of normals and their rejections. A second would be twice as long. */
const SPARE_CELLS = 16;
const GOLDEN_GAMMA: u64 = 0x9e3779b97f4a7c15;

/** @shared */
@unmanaged
class PlacedStreams {
  /** A stream of xoshiro256++x4, which is restarted for each place. */
  stream: usize;
  /** The block's own random bits. */
  firstKey: u64;
  secondKey: u64;
}

/** The output function of SplitMix64 (Steele, Lea and Flood 2014). @inline */
function mix(x: u64): u64 {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/** Places are whole numbers of 53 bits, so that slots can hold them. */
export function nextPlace(place: f64, turn: f64): f64 {
  return f64(i64(mix(mix(reinterpret<u64>(place) + GOLDEN_GAMMA) + reinterpret<u64>(turn)) >> 11));
}

/** Sets up the streams of one block, with keys from `source`. */
export function keyStreams(address: usize, stream: usize, source: usize): void {
  const streams = changetype<PlacedStreams>(address);
  streams.stream = stream;
  streams.firstKey = nextWord(changetype<Stream>(source));
  streams.secondKey = nextWord(changetype<Stream>(source));
}

/** The stream of a place, at its start. */
export function streamAt(address: usize, place: f64): usize {
  const streams = changetype<PlacedStreams>(address);
  const stream = changetype<Stream>(streams.stream);
  let counter = mix(reinterpret<u64>(place) ^ streams.firstKey);
  for (let word = 0; word < STATE_WORDS; word++) {
    counter += GOLDEN_GAMMA;
    store<u64>(stream.state + word * DOUBLE_BYTES, mix(counter ^ streams.secondKey));
  }
  store<i32>(stream.state + STATE_WORDS * DOUBLE_BYTES, 0);
  stream.end = stream.cursor;
  stream.spare = NaN;
  stream.refillCells = LANES + SPARE_CELLS;
  return streams.stream;
}
