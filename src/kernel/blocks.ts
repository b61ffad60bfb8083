import { invalid } from "../errors.js";
import { type Address, type Kernel, withKernel } from "./kernel.js";

/** Values that a kernel makes between copies out of WASM memory: 16 kB, which stays in the L1 cache. */
export const BLOCK = 2048;

/** The most numbers that one call returns: 8 GiB. */
export const MAX_VALUES = 1 << 30;

/** Refuses anything but a `Float64Array`, from this realm or another. */
export function checkDoubles(array: unknown, name: string): asserts array is Float64Array {
  if (!ArrayBuffer.isView(array) || (array as Float64Array)[Symbol.toStringTag] !== "Float64Array") {
    throw invalid(name, array, "a Float64Array");
  }
}

/** Fills `out` a block at a time. `make` writes `count` values at `block`; `done` values came before them. */
export function fillInBlocks(
  out: Float64Array,
  make: (kernel: Kernel, block: Address, count: number, done: number) => void,
  blockLength = BLOCK,
): void {
  withKernel((kernel) => {
    const block = kernel.allocate(blockLength);
    let view = kernel.view(block, blockLength);
    for (let done = 0; done < out.length; done += blockLength) {
      const count = Math.min(blockLength, out.length - done);
      withKernel(() => make(kernel, block, count, done));
      // The last block may be short, and a view is empty once memory has grown.
      if (view.length !== count) view = kernel.view(block, count);
      out.set(view, done);
    }
  });
}
