import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import type { BlockSampler } from "./sampler.js";

/** Writes any number of draws, where `draw` takes a block at most. */
export function drawMany(sampler: BlockSampler, kernel: Kernel, stream: Address, out: Address, count: number): void {
  const { dimension, drawsPerBlock } = sampler;
  for (let done = 0; done < count; done += drawsPerBlock) {
    const mark = kernel.enter();
    try {
      sampler.draw(kernel, stream, doubleAt(out, dimension * done), Math.min(drawsPerBlock, count - done), 0);
    } finally {
      kernel.leave(mark);
    }
  }
}
