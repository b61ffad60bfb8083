// What time series have in common: innovations go through a recursive filter that has a small state.
import { WasmonteError } from "../../errors.js";
import { doubleAt } from "../../kernel/address.js";
import { BLOCK } from "../../kernel/blocks.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { either, type Field, listOf, whole } from "../../validation/fields.js";
import { drawMany } from "../core/draw-many.js";
import { type BlockSampler, PointSampler, type SamplerSpec } from "../core/sampler.js";

const MAX_ORDER = 50;
export const MAX_BURN_IN = 1e6;

/** The values in a path, up to 1e7. */
export const lengthField = /* @__PURE__ */ whole({ min: 1, max: 1e7 });

/** The coefficient of lag 1, or those of lags 1, 2, … */
export function lagsField(coefficient: Field<number>): Field<number | readonly number[]> {
  return either(coefficient, listOf(coefficient, MAX_ORDER, 0));
}

/** Two lists of coefficients, filled up with zeros to the same length, which is at least 1. */
export function sameOrder(...lists: (number | readonly number[])[]): Float64Array[] {
  const flat = lists.map((list) => [list].flat());
  const order = Math.max(1, ...flat.map(({ length }) => length));
  return flat.map((list) => Float64Array.from({ length: order }, (_, i) => list[i] ?? 0));
}

interface Series {
  innovations: BlockSampler;
  /** Steps that are taken and dropped before each path. */
  burnIn: number;
  /** The numbers in the filter's state. */
  stateLength: number;
  begin(kernel: Kernel, stream: Address, state: Address): void;
  /** Replaces innovations by values, and returns a number that is finite only if they all are. */
  filter(kernel: Kernel, state: Address, values: Address, count: number): number;
}

export class SeriesSampler extends PointSampler {
  readonly dimension: number;
  private readonly spec: SamplerSpec;
  /** Whether the user chose the distribution of the innovations. */
  private readonly hasOwnInnovations: boolean;

  constructor(
    type: string,
    { innovations, ...fields }: { length: number; innovations?: object },
    private readonly series: Series,
  ) {
    super();
    this.dimension = fields.length;
    this.hasOwnInnovations = innovations !== undefined;
    this.spec = structuredClone({ type, ...fields });
  }

  override get valuesPerDraw(): number {
    return this.series.burnIn + this.dimension;
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const { series, dimension } = this;
    const state = kernel.allocate(series.stateLength);
    const dropped = kernel.allocate(BLOCK);
    for (let path = 0; path < count; path++) {
      series.begin(kernel, stream, state);
      for (let left = series.burnIn; left > 0; left -= BLOCK) {
        this.run(kernel, stream, state, dropped, Math.min(left, BLOCK));
      }
      for (let done = 0; done < dimension; done += BLOCK) {
        this.run(kernel, stream, state, doubleAt(out, path * dimension + done), Math.min(dimension - done, BLOCK));
      }
    }
  }

  toJSON(): SamplerSpec {
    return {
      ...structuredClone(this.spec),
      ...(this.hasOwnInnovations && { innovations: this.series.innovations.toJSON() }),
    };
  }

  private run(kernel: Kernel, stream: Address, state: Address, values: Address, count: number): void {
    drawMany(this.series.innovations, kernel, stream, values, count);
    if (Number.isFinite(this.series.filter(kernel, state, values, count))) return;
    const message = `A path of ${this.spec.type} grew past the largest number. Use a shorter length, or smaller coefficients.`;
    throw new WasmonteError("not-finite", message, { field: `${this.spec.type}.length` });
  }
}
