// A hat in the form that `assembly/samplers/density/tdr.ts` samples from, and that generated code embeds.
import { TDR_STRIP, TdrHeader, TdrShare } from "../../generated/kernel-layouts.js";
import { WORD_BYTES } from "../../kernel/address.js";
import { indicesOf, tableMemory, writeStruct } from "../../kernel/struct.js";
import type { TdrHat } from "./tdr-hat.js";

/** The range of uniforms that selects the area under one piece's squeeze, or the area between its squeeze and its hat. */
interface Share {
  isImmediate: boolean;
  end: number;
  origin: number;
  scale: number;
  bend: number;
  point: number;
  height: number;
  squeeze: number;
  left: number;
  right: number;
}

/** The index in the header where a trial says at which point it evaluated the density. */
export const TESTED = /* @__PURE__ */ indicesOf(TdrHeader).tested;
/** The scratch room that the kernel needs to fill a block. */
export const STAGED_DOUBLES = 2 * TDR_STRIP;
const MAX_GUIDE_BITS = 16;

/** The shares under the squeezes, then the others. Each kind is in the order of x. */
function sharesOf({ pieces, area, target }: TdrHat): Share[] {
  const shares: Share[] = [];
  let start = 0;
  for (const isImmediate of [true, false]) {
    for (const { point, left, right, height, logSlope, leftArea, rightArea, squeeze } of pieces) {
      const perArea = (isImmediate ? squeeze : 1 - squeeze) / area;
      const end = start + perArea * (leftArea + rightArea);
      if (end === start) continue;
      const [origin, scale] = [start + perArea * leftArea, 1 / (perArea * height)];
      const bend = (1 + target.transformation.c) * logSlope;
      shares.push({ isImmediate, end, origin, scale, bend, point, height, squeeze, left, right });
      start = end;
    }
  }
  // Every search must stop, however the sum was rounded.
  shares[shares.length - 1].end = Math.max(start, 1);
  return shares;
}

/** The kernel's table, with at least `cellsPerPiece` cells of guide table for each piece. */
export function tableOf(hat: TdrHat, cellsPerPiece: number): Float64Array {
  const { transformation, lower, upper, start, tolerance } = hat.target;
  const shares = sharesOf(hat);
  const guideBits = Math.min(32 - Math.clz32(cellsPerPiece * hat.pieces.length), MAX_GUIDE_BITS);
  const guide = TdrHeader.bytes + TdrShare.bytes * shares.length;
  const table = tableMemory(guide + WORD_BYTES * (1 << guideBits));
  const [supportFrom, supportTo] = start.support;
  const header = { c: transformation.c, lower, upper, logScale: start.peak.logHeight, supportFrom, supportTo };
  writeStruct(table, TdrHeader, 0, { ...header, tolerance, tested: NaN, guide, guideBits });
  let cell = 0;
  shares.forEach(({ isImmediate, end, origin, scale, bend, point, height, squeeze, left, right }, i) => {
    const at = TdrHeader.bytes + TdrShare.bytes * i;
    const immediateEnd = isImmediate ? end : 0;
    writeStruct(table, TdrShare, at, { immediateEnd, origin, scale, bend, point, end, height, squeeze, left, right });
    // The cells that start inside this share lead to it (Chen and Asau 1974).
    const nextCell = Math.ceil(end * (1 << guideBits));
    table.i32.fill(at, guide / WORD_BYTES + cell, guide / WORD_BYTES + nextCell);
    cell = nextCell;
  });
  return table.f64;
}
