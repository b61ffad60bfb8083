import { invalid } from "../errors.js";
import { KERNEL_ID } from "../generated/kernel-id.js";
import { BLOCK, checkFillable, fillInBlocks } from "../kernel/blocks.js";
import type { Address } from "../kernel/kernel.js";
import type { SavedRng } from "./saved-rng.js";
import type { PlainSeed } from "./seed.js";
import type { Stream } from "./stream.js";

/** A stream of random numbers. Distances count raw outputs. Only drawing and `advance` move it. */
export interface Rng {
  /** The seed that it comes from, in a form that survives JSON. Undefined if it began from a `state` or a `source`. */
  readonly seed: PlainSeed | undefined;
  /** The next uniform, strictly inside (0, 1). */
  next(): number;
  /** Fills `out` with the next uniforms, and returns it. In a `Float32Array` they are rounded, and stay below 1. */
  fill<Out extends Float64Array | Float32Array>(out: Out): Out;
  /** The next `count` outputs, as the generator's authors define them. At most 2^27. */
  raw(count: number): BigUint64Array;
  /** Moves on by `distance` outputs, from 0 to 2^512, and returns this generator. */
  advance(distance: number | bigint): Rng;
  /** A generator that will give the same values as this one. */
  clone(): Rng;
  /** Substream `index`, from 0: a span of this generator's that is clear of its own draws and of the other substreams. */
  substream(index: number): Rng;
  /** Cuts the coming outputs into `count` blocks of `length` each. Use the blocks in place of this generator. */
  split(count: number, length: number | bigint): Rng[];
  /** Deals the coming outputs in turn to `count` generators. Use them in place of this one. */
  leapfrog(count: number): Rng[];
  /** Plain data from which `restoreRng` resumes exactly. */
  toJSON(): SavedRng;
}

/** The same symbol in every copy of this build, and in no other build. */
export const STREAM: unique symbol = /* @__PURE__ */ Symbol.for(`wasmonte.stream.${KERNEL_ID}`);

/** What a generator and a user's source have in common. */
export class Uniforms {
  readonly [STREAM]: Stream;

  constructor(stream: Stream) {
    this[STREAM] = stream;
  }

  next(): number {
    return this[STREAM].nextUniform();
  }

  fill<Out extends Float64Array | Float32Array>(out: Out): Out {
    checkFillable(out);
    fillInBlocks(out, ({ wasm }, block, count) => wasm.fillUniforms(this[STREAM].address(), block, count), BLOCK, true);
    return out;
  }
}

function checkedStream(rng: Rng): Stream {
  const stream = (rng as Partial<Uniforms> | undefined)?.[STREAM];
  if (stream === undefined) throw invalid("rng", rng, "a generator from createRng");
  return stream;
}

/** The address of a generator's stream, for a sampling kernel. It is good until the current scope ends. */
export function streamOf(rng: Rng): Address {
  return checkedStream(rng).address();
}

/** `rng.next()`, with an error that says so if `rng` is no generator. */
export function uniformOf(rng: Rng): number {
  return checkedStream(rng).nextUniform();
}
