import { invalid } from "../errors.js";
import { WORD_BYTES } from "./address.js";
import { type Address, type Kernel, withKernel } from "./kernel.js";

/** Values that a kernel makes between copies out of WASM memory: 16 kB, which stays in the L1 cache. */
export const BLOCK = 2048;

/** The most numbers that one call returns: 8 GiB. */
export const MAX_VALUES = 1 << 30;

/** An array that can be filled. */
export type Fillable = Float64Array | Float32Array | Int32Array;

/** The greatest single-precision number below 1. */
const BELOW_ONE = 1 - 1 / (1 << 24);

/** Refuses an array of any other kind. `takesCounts` allows an `Int32Array`. Arrays from another realm pass. */
export function checkFillable(out: unknown, takesCounts = false): void {
  const kind = ArrayBuffer.isView(out) && (out as Fillable)[Symbol.toStringTag];
  if (kind === "Float64Array" || kind === "Float32Array" || (takesCounts && kind === "Int32Array")) return;
  throw invalid("out", out, `a Float64Array or a Float32Array${takesCounts ? ", or an Int32Array for counts" : ""}`);
}

/** A block as the 32-bit numbers of `out`, in scratch memory. */
function narrowed(kernel: Kernel, block: Address, count: number, out: Fillable, staysBelowOne: boolean): Fillable {
  const words = kernel.allocateBytes(WORD_BYTES * count);
  if (out[Symbol.toStringTag] === "Int32Array") {
    if (kernel.wasm.toInt32s(block, words, count)) return kernel.wordView(words, count);
    const misfit = kernel.view(block, count).find((x) => x !== (x | 0));
    throw invalid("out", out, `a Float64Array to hold the draw ${misfit}, which is no 32-bit integer`);
  }
  if (kernel.wasm.toFloat32s(block, words, count, staysBelowOne ? BELOW_ONE : 1)) {
    return new Float32Array(kernel.f64.buffer, words, count);
  }
  throw invalid("out", out, "a Float64Array to hold draws beyond ±3.4e38");
}

/**
 * Fills `out` a block at a time. `make` writes `count` doubles at `block`; `done` values came before them.
 * `staysBelowOne` keeps a uniform from rounding up to 1 in single precision.
 */
export function fillInBlocks(
  out: Fillable,
  make: (kernel: Kernel, block: Address, count: number, done: number) => void,
  blockLength = BLOCK,
  staysBelowOne = false,
): void {
  withKernel((kernel) => {
    const block = kernel.allocate(blockLength);
    let view = kernel.view(block, blockLength);
    for (let done = 0; done < out.length; done += blockLength) {
      const count = Math.min(blockLength, out.length - done);
      withKernel(() => make(kernel, block, count, done));
      if (out.BYTES_PER_ELEMENT === WORD_BYTES) {
        withKernel(() => out.set(narrowed(kernel, block, count, out, staysBelowOne), done));
        continue;
      }
      // The last block may be short, and a view is empty once memory has grown.
      if (view.length !== count) view = kernel.view(block, count);
      out.set(view, done);
    }
  });
}
