// Standard normals by the ziggurat of Marsaglia and Tsang (2000). The layer and the abscissa come from separate bits
// of one word (Doornik 2005). With 1,024 layers, about 99.6% of words give a normal at once.
import { fail, Fault } from "../../kernel/host";
import { bytesOf, DOUBLE_BYTES, getDouble, setDouble } from "../../kernel/memory";
import { constant, firstLanes } from "../../numerics/simd";
import { MAX_REJECTIONS, nextUniform, nextWord, Stream } from "../../random/stream";
import { LAYERS, storePoints, takeQuickDraws } from "./layers";

// Where the tail starts, and each layer's area under exp(−x²/2): solved so that the top layer closes at x = 0.
const TAIL_START = 4.038849846109504;
const LAYER_AREA = 0.001226324646353088;

/** Layer i spans |x| < WIDTHS[i] and heights HEIGHTS[i] to HEIGHTS[i + 1]. Layer 0 stands in for the tail too. */
const WIDTHS = memory.data((LAYERS + 1) * 8, 16);
const HEIGHTS = memory.data((LAYERS + 1) * 8, 16);
const TWO = memory.data<f64>([2]);
const THREE = memory.data<f64>([3]);
const TWO_BITS: u64 = 0x4000000000000000;
/** Far more than the rounding of the tables. */
const SQUEEZE_MARGIN = 1e-9;

function buildLayers(): void {
  let width = TAIL_START;
  let height = Math.exp(-0.5 * width * width);
  setDouble(WIDTHS, 0, LAYER_AREA / height);
  for (let layer = 1; layer < LAYERS; layer++) {
    setDouble(WIDTHS, layer, width);
    setDouble(HEIGHTS, layer, height);
    height += LAYER_AREA / width;
    width = Math.sqrt(-2 * Math.log(height));
  }
  setDouble(HEIGHTS, LAYERS, 1);
}
buildLayers();

/** Marsaglia (1964): exact beyond TAIL_START. */
function drawTail(stream: Stream): f64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const excess = -Math.log(nextUniform(stream)) / TAIL_START;
    if (-2 * Math.log(nextUniform(stream)) > excess * excess) return TAIL_START + excess;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** One standard normal. */
export function nextNormal(stream: Stream): f64 {
  for (let tries = 0; tries < MAX_REJECTIONS; tries++) {
    const word = nextWord(stream);
    const layer = i32(word) & (LAYERS - 1);
    // The top 52 bits make a double in [2, 4), so one subtraction gives both size and sign.
    const x = (reinterpret<f64>((word >> 12) | TWO_BITS) - 3) * getDouble(WIDTHS, layer);
    if (abs(x) < getDouble(WIDTHS, layer + 1)) return x;
    if (layer == 0) return copysign(drawTail(stream), x);
    const floor = getDouble(HEIGHTS, layer);
    const level = floor + nextUniform(stream) * (getDouble(HEIGHTS, layer + 1) - floor);
    // The density is floor · exp(rise), and a short series of that settles nearly every case without changing one.
    const rise = 0.5 * (getDouble(WIDTHS, layer) * getDouble(WIDTHS, layer) - x * x);
    const low = floor * (1 + rise * (1 + 0.5 * rise));
    if (level < low * (1 - SQUEEZE_MARGIN)) return x;
    if (level < low * (1 + SQUEEZE_MARGIN + rise * rise * rise) && level < Math.exp(-0.5 * x * x)) return x;
  }
  fail(Fault.Stuck, 0);
  return NaN;
}

/** Stores what `nextNormal` first makes of the words at two addresses. The mask marks those that it returns. @inline */
export function storeCandidates(firstWord: usize, secondWord: usize, out: usize): v128 {
  const words = firstLanes(v128.load(firstWord), v128.load(secondWord));
  return storePoints(words, firstWord, secondWord, out, WIDTHS, constant(TWO, 0), constant(THREE, 0));
}

/** `count` calls of `nextNormal`. */
export function fillZiggurat(address: usize, out: usize, count: i32): void {
  const stream = changetype<Stream>(address);
  for (const end = out + bytesOf(count); out < end; out += DOUBLE_BYTES) {
    out = takeQuickDraws(stream, out, end, WIDTHS, constant(TWO, 0), constant(THREE, 0));
    if (out < end) store<f64>(out, nextNormal(stream));
  }
}
