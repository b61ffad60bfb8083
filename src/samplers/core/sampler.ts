// What every sampler has in common: the public shape, and the copying of a kernel's blocks to the caller's array.
import { invalid } from "../../errors.js";
import { BLOCK, checkFillable, type Fillable, fillInBlocks, MAX_VALUES } from "../../kernel/blocks.js";
import { type Address, type Kernel, kernel } from "../../kernel/kernel.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { whole } from "../../validation/fields.js";
import { parseValue } from "../../validation/parse.js";

/** A sampler as plain data: what `toJSON` gives and `distribution` takes. */
export interface SamplerSpec {
  type: string;
  [parameter: string]: unknown;
}

declare const DRAWS_VECTORS: unique symbol;

/** The spec of a vector sampler. Its mark exists only in types, where it tells `distribution` what comes back. */
export type VectorSpec = SamplerSpec & { readonly [DRAWS_VECTORS]?: true };
/** Any spec without that mark. */
export type UnmarkedSpec = SamplerSpec & { readonly [DRAWS_VECTORS]?: never };

/** Draws of one number each. */
export interface Sampler {
  /** One draw. */
  sample(rng: Rng): number;
  /** `size` draws. The values do not depend on how the draws are split between calls. */
  sample(rng: Rng, size: number): Float64Array;
  /** Fills `out` with draws, and returns it. A `Float32Array` rounds them, and an `Int32Array` takes only counts. */
  fill<Out extends Fillable>(rng: Rng, out: Out): Out;
  toJSON(): SamplerSpec;
}

/** Draws of several numbers each, one draw after another in the array. */
export interface VectorSampler {
  /** The numbers in one draw. */
  readonly dimension: number;
  /** `size` draws, or one. */
  sample(rng: Rng, size?: number): Float64Array;
  /** Fills `out`, whose length is a multiple of `dimension`, and returns it. */
  fill<Out extends Fillable>(rng: Rng, out: Out): Out;
  toJSON(): VectorSpec;
}

/** Rebuilds a sampler from the fields of its spec. `restore` does the same for a spec nested in them. */
export type Restorer = (fields: never, restore: (spec: unknown) => BlockSampler) => Sampler | VectorSampler;

/** The side of a sampler that the rest of the library uses. */
export abstract class BlockSampler {
  abstract readonly dimension: number;
  /** Set where the parameters are arrays with one entry for each draw. */
  readonly drawCount: number | undefined = undefined;

  /**
   * Writes `count` draws at `out`, and may overwrite four doubles after them. It runs inside a scope, with at most
   * `drawsPerBlock` draws. `first` is the index of the first of them, for parameters that vary with the draw.
   */
  abstract draw(kernel: Kernel, stream: Address, out: Address, count: number, first: number): void;
  abstract toJSON(): SamplerSpec;

  /** About how many values go into a draw: more than its `dimension` if most of them are dropped. */
  get valuesPerDraw(): number {
    return this.dimension;
  }

  get drawsPerBlock(): number {
    return Math.max(1, Math.floor(BLOCK / this.dimension));
  }

  fill<Out extends Fillable>(rng: Rng, out: Out): Out {
    checkFillable(out, true);
    if (out.length % this.dimension !== 0) throw invalid("out.length", out.length, `a multiple of ${this.dimension}`);
    this.checkSize(out.length / this.dimension);
    this.fillFrom(rng, out, 0);
    return out;
  }

  /** Fills `out` with the draws from index `first` on. */
  fillFrom(rng: Rng, out: Fillable, first: number): void {
    const { dimension } = this;
    fillInBlocks(
      out,
      (kernel, block, count, done) =>
        this.draw(kernel, streamOf(rng), block, count / dimension, first + done / dimension),
      this.drawsPerBlock * dimension,
      "isCopula" in this && this.isCopula === true,
    );
  }

  checkSize(size: number): void {
    if (this.drawCount !== undefined && size !== this.drawCount) {
      throw invalid("size", size, `${this.drawCount}, the length of the array of parameters`);
    }
  }

  protected sampleMany(rng: Rng, size: number): Float64Array {
    const max = Math.floor(MAX_VALUES / this.dimension);
    if (!(Number.isInteger(size) && size >= 0 && size <= max)) parseValue(whole({ min: 0, max }), size, "size");
    return this.fill(rng, new Float64Array(size * this.dimension));
  }
}

export abstract class ScalarSampler extends BlockSampler implements Sampler {
  readonly dimension = 1;

  sample(rng: Rng): number;
  sample(rng: Rng, size: number): Float64Array;
  sample(rng: Rng, size?: number): number | Float64Array {
    return size === undefined ? this.sampleOne(rng) : this.sampleMany(rng, size);
  }

  /** A sampler with a kernel for single draws overrides this. */
  protected sampleOne(rng: Rng): number {
    this.checkSize(1);
    const active = kernel();
    const mark = active.enter();
    try {
      const out = active.allocate(1);
      this.draw(active, streamOf(rng), out, 1, 0);
      return active.read(out);
    } finally {
      active.leave(mark);
    }
  }
}

export abstract class PointSampler extends BlockSampler implements VectorSampler {
  sample(rng: Rng, size = 1): Float64Array {
    return this.sampleMany(rng, size);
  }
}
