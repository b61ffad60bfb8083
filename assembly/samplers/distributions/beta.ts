// Beta(a, b) is X / (X + Y) for gammas X and Y of shapes a and b. With a shape below 1 both may underflow, so their
// logarithms are drawn instead.
import { bytesOf, getDouble, setDouble, VECTOR_BYTES } from "../../kernel/memory";
import { add, div, firstLanes, secondLanes, sub } from "../../numerics/simd";
import { scratchOf, Stream } from "../../random/stream";
import { drawGammaFactors, fillGammas, fillLogGammas, nextGamma, nextLogGamma } from "./gamma";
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

/** Replaces each of `alphas` by `nextBeta` of it and the matching one of `betas`. */
export function drawBetaEach(address: usize, alphas: usize, betas: usize, count: i32): void {
  const pairs = scratchOf(address);
  for (; count > 0; count -= BATCH, alphas += bytesOf(BATCH), betas += bytesOf(BATCH)) {
    const size = min(count, BATCH);
    for (let i = 0; i < size; i++) v128.store(pairs + bytesOf(2 * i), f64x2(getDouble(alphas, i), getDouble(betas, i)));
    const logBoosts = drawGammaFactors(changetype<Stream>(address), pairs, 2 * size);
    for (let i = 0; i < size; i++) {
      const x = getDouble(pairs, 2 * i);
      const y = getDouble(pairs, 2 * i + 1);
      if (getDouble(alphas, i) < 1 || getDouble(betas, i) < 1) {
        const logX = Math.log(x) + getDouble(logBoosts, 2 * i);
        setDouble(alphas, i, 1 / (1 + Math.exp(Math.log(y) + getDouble(logBoosts, 2 * i + 1) - logX)));
      } else {
        setDouble(alphas, i, x / (x + y));
      }
    }
  }
}
