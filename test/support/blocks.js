import { fillInBlocks } from "../../src/kernel/blocks.js";

/** `f` of each of a `Float64Array`'s values, where `f(kernel, block, count)` works in place. */
export function mapInBlocks(values, f) {
  const out = new Float64Array(values.length);
  fillInBlocks(out, (kernel, block, count, done) => {
    kernel.f64.set(values.subarray(done, done + count), block / 8);
    f(kernel, block, count);
  });
  return out;
}
