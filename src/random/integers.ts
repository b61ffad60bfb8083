// Whole numbers with no bias: see `assembly/random/integers.ts`.
import { invalid } from "../errors.js";
import { fillInBlocks } from "../kernel/blocks.js";
import { kernel } from "../kernel/kernel.js";
import { whole } from "../validation/fields.js";
import { parseValue } from "../validation/parse.js";
import { type Rng, streamOf } from "./rng.js";

const sizeField = /* @__PURE__ */ whole({ min: 0, max: 1 << 30 });
const endField = /* @__PURE__ */ whole();

/** A whole number from 0 to `bound` − 1. */
export function drawBelow(rng: Rng, bound: number): number {
  return kernel().wasm.drawBelow(streamOf(rng), bound);
}

/** `count` draws: number i is `least` plus a whole number below `bound` − i · `shrink`. */
export function drawManyBelow(rng: Rng, count: number, least: number, bound: number, shrink: 0 | 1): Float64Array {
  const out = new Float64Array(count);
  fillInBlocks(out, ({ wasm }, block, size, done) =>
    wasm.fillBelow(streamOf(rng), block, size, least, bound - shrink * done, shrink),
  );
  return out;
}

/** A whole number from `min` to `max`, both included and each equally likely. There may be up to 2^53 of them. */
export function randomInteger(rng: Rng, min: number, max: number): number;
/** `size` such numbers: the same ones that as many single draws would give. */
export function randomInteger(rng: Rng, min: number, max: number, size: number): Float64Array;
export function randomInteger(rng: Rng, min: number, max: number, size?: number): number | Float64Array {
  parseValue(endField, min, "min");
  const width = parseValue(endField, max, "max") - min;
  if (width < 0 || width > Number.MAX_SAFE_INTEGER) throw invalid("max", max, `from min (${min}) to min + 2^53 − 1`);
  if (size === undefined) return min + drawBelow(rng, width + 1);
  return drawManyBelow(rng, parseValue(sizeField, size, "size"), min, width + 1, 0);
}
