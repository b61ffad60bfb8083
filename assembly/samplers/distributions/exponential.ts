// Standard exponentials by the ziggurat of Marsaglia and Tsang (2000), laid out as the one for normals is. With 1,024
// layers, about 99.4% of words give a draw at once.
import { fail, Fault } from "../../kernel/host";
import { bytesOf, DOUBLE_BYTES, getDouble, setDouble } from "../../kernel/memory";
import { constant, firstLanes } from "../../numerics/simd";
import { MAX_REJECTIONS, nextUniform, nextWord, Stream, wordToUniform } from "../../random/stream";
import { LAYERS, storePoints, takeQuickDraws } from "./layers";

/** Solved so that the top layer closes at x = 0. */
const TAIL_START = 9.256164544265545;

/** Layer i spans x < WIDTHS[i] and heights HEIGHTS[i] to HEIGHTS[i + 1]. Layer 0 stands in for the tail too. */
const WIDTHS = memory.data((LAYERS + 1) * 8, 16);
const HEIGHTS = memory.data((LAYERS + 1) * 8, 16);
/** With these, a word becomes the same uniform as in `wordToUniform`. */
const ONE = memory.data<f64>([1]);
const ALMOST_ONE = memory.data<f64>([0.9999999999999999]);

function buildLayers(): void {
  let height = Math.exp(-TAIL_START);
  const area = (TAIL_START + 1) * height;
  setDouble(WIDTHS, 0, TAIL_START + 1);
  for (let layer = 1; layer < LAYERS; layer++) {
    setDouble(WIDTHS, layer, -Math.log(height));
    setDouble(HEIGHTS, layer, height);
    height += area / getDouble(WIDTHS, layer);
  }
  setDouble(HEIGHTS, LAYERS, 1);
}
buildLayers();

/** One standard exponential. It is never 0. */
export function nextExponential(stream: Stream): f64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const word = nextWord(stream);
    const layer = i32(word) & (LAYERS - 1);
    const x = wordToUniform(word) * getDouble(WIDTHS, layer);
    if (x < getDouble(WIDTHS, layer + 1)) return x;
    const u = nextUniform(stream);
    if (layer == 0) return TAIL_START - Math.log(u);
    if (getDouble(HEIGHTS, layer) * (1 - u) + getDouble(HEIGHTS, layer + 1) * u < Math.exp(-x)) return x;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** Stores what `nextExponential` first makes of the words at two addresses. The mask marks those that it returns. @inline */
export function storeExponentialCandidates(firstWord: usize, secondWord: usize, out: usize): v128 {
  const words = firstLanes(v128.load(firstWord), v128.load(secondWord));
  return storePoints(words, firstWord, secondWord, out, WIDTHS, constant(ONE, 0), constant(ALMOST_ONE, 0));
}

/** `count` calls of `nextExponential`. */
export function fillExponential(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  for (const end = out + bytesOf(count); out < end; out += DOUBLE_BYTES) {
    out = takeQuickDraws(stream, out, end, WIDTHS, constant(ONE, 0), constant(ALMOST_ONE, 0));
    if (out < end) store<f64>(out, nextExponential(stream));
  }
}
