import { doubleAt } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { PointSampler, type SamplerSpec, type VectorSampler } from "../core/sampler.js";

/** The most numbers in a vector whose set-up and draws take linear time. */
export const MAX_VECTOR_LENGTH = 100_000;

type Draw = (kernel: Kernel, stream: Address, out: Address, count: number) => void;

class KernelSampler extends PointSampler {
  constructor(
    private readonly spec: SamplerSpec,
    readonly dimension: number,
    readonly draw: Draw,
  ) {
    super();
  }

  toJSON(): SamplerSpec {
    return structuredClone(this.spec);
  }
}

/** A sampler that is one kernel and its spec. */
export function kernelSampler(spec: SamplerSpec, dimension: number, draw: Draw): VectorSampler {
  return new KernelSampler(structuredClone(spec), dimension, draw);
}

/** A sampler of square matrices. `drawOne` writes one, and may use `work`, which is a row and a column larger. */
export function matrixSampler(
  spec: SamplerSpec,
  size: number,
  drawOne: (kernel: Kernel, stream: Address, out: Address, work: Address) => void,
): VectorSampler {
  return kernelSampler(spec, size * size, (kernel, stream, out, count) => {
    const work = kernel.allocate((size + 1) * (size + 1));
    for (let i = 0; i < count; i++) drawOne(kernel, stream, doubleAt(out, size * size * i), work);
  });
}
