import type { KernelExports } from "../generated/kernel-exports.js";
import type { PlainSeed } from "./seed.js";

/** A generator's state, laid out as its kernel reads it. */
export type State = Uint32Array<ArrayBuffer>;

/** All that is particular to one generator. */
export interface Algorithm {
  readonly name: string;
  /** The width in which the kernel writes raw outputs. */
  readonly rawBytes: 4 | 8;
  /** Raw outputs in each word or, for a narrow generator, in each uniform. */
  readonly rawPerCell: number;
  /** The raw outputs that a fresh generator owns, and then the spacing of its substreams at each level. */
  readonly spans: readonly bigint[];
  /** The table indexes that `Stream` in `assembly/generators/stream.ts` describes. */
  generate(wasm: KernelExports): number;
  toUniforms?(wasm: KernelExports): number;
  fromSeed(seed: PlainSeed): State;
  /** Moves `state` on by `distance` raw outputs, in place. */
  jump(state: State, distance: bigint): void;
}
