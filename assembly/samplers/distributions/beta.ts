// Beta(a, b) is X / (X + Y) for gammas X and Y of shapes a and b. With a shape below 1 both may underflow, so their
// logarithms are drawn instead.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { add, div, firstLanes, secondLanes, sub } from "../../numerics/simd";
import { scratchOf, Stream } from "../../random/stream";
import { fillGammas, fillLogGammas, nextGamma, nextLogGamma } from "./gamma";
import { oddsToShares } from "./transforms";

/** The pairs of a batch fit the first half of the stream's scratch room: the gammas have the second. */
const BATCH = 128;

export function nextBeta(stream: Stream, a: f64, b: f64): f64 {
  if (min(a, b) < 1) {
    const logX = nextLogGamma(stream, a);
    return 1 / (1 + Math.exp(nextLogGamma(stream, b) - logX));
  }
  const x = nextGamma(stream, a);
  return x / (x + nextGamma(stream, b));
}

/** `count` draws of X / (X + Y), or of log(Y / X). */
function fillFromPairs(address: usize, out: usize, count: i32, a: f64, b: f64, asLogs: bool): void {
  const pairs = scratchOf(address);
  for (; count > 0; count -= BATCH, out += bytesOf(BATCH)) {
    const size = min(count, BATCH);
    if (asLogs) fillLogGammas(address, pairs, 2 * size, a, b);
    else fillGammas(address, pairs, 2 * size, a, b);
    for (let at: usize = 0; at < bytesOf(size); at += VECTOR_BYTES) {
      const first = v128.load(pairs + 2 * at);
      const second = v128.load(pairs + 2 * at, VECTOR_BYTES);
      const x = firstLanes(first, second);
      const y = secondLanes(first, second);
      v128.store(out + at, asLogs ? sub(y, x) : div(x, add(x, y)));
    }
  }
}

/** `count` draws of the logarithm of the odds against a beta draw. */
export function fillBetaLogOdds(address: usize, out: usize, count: i32, a: f64, b: f64): void {
  fillFromPairs(address, out, count, a, b, true);
}

export function fillBeta(address: usize, out: usize, count: i32, a: f64, b: f64): void {
  const asLogs = min(a, b) < 1;
  fillFromPairs(address, out, count, a, b, asLogs);
  if (asLogs) oddsToShares(out, count, 1);
}

/** Replaces each of `alphas` by a draw with that shape and the matching one of `betas`. */
export function drawBetaEach(address: usize, alphas: usize, betas: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  for (let i = 0; i < count; i++) setDouble(alphas, i, nextBeta(stream, getDouble(alphas, i), getDouble(betas, i)));
}
