import { invalid, WasmonteError } from "../errors.js";
import { KERNEL_ID } from "../generated/kernel-id.js";
import { checkDoubles, fillInBlocks } from "../kernel/blocks.js";
import { type Address, kernel } from "../kernel/kernel.js";
import type { Algorithm } from "./algorithm.js";
import { type Position, Stream } from "./stream.js";

/** A stream of random numbers. */
export interface Rng {
  /** The next uniform, strictly inside (0, 1). */
  next(): number;
  /** Fills `out` with the next uniforms, and returns it. */
  fill<Out extends Float64Array>(out: Out): Out;
  /** A generator that will give the same values as this one. */
  clone(): Rng;
  /** Substream `index`, from 0: a span of this generator's that is clear of its own draws and of the other substreams. */
  substream(index: number): Rng;
}

/** The same symbol in every copy of this build, and in no other build. */
const STREAM: unique symbol = /* @__PURE__ */ Symbol.for(`wasmonte.stream.${KERNEL_ID}`);

export class Generator implements Rng {
  readonly [STREAM]: Stream;

  constructor(
    algorithm: Algorithm,
    position: Position,
    /** How many levels of substreams lie above this one. */
    private readonly level: number,
  ) {
    this[STREAM] = new Stream(kernel(), algorithm, position);
  }

  next(): number {
    return this[STREAM].nextUniform();
  }

  fill<Out extends Float64Array>(out: Out): Out {
    checkDoubles(out, "out");
    fillInBlocks(out, ({ wasm }, block, count) => wasm.fillUniforms(this[STREAM].address(), block, count));
    return out;
  }

  clone(): Rng {
    return new Generator(this[STREAM].algorithm, this[STREAM].position(), this.level);
  }

  substream(index: number): Rng {
    const { algorithm } = this[STREAM];
    const [span, spacing, innerSpacing] = algorithm.spans.slice(this.level);
    if (spacing === undefined) {
      const message = `Substreams of ${algorithm.name} nest ${algorithm.spans.length - 1} deep, and this one is at the last level.`;
      throw new WasmonteError("limit-exceeded", message);
    }
    // The first span is kept for this generator's own draws.
    const count = span / spacing - 1n;
    if (!Number.isSafeInteger(index) || index < 0 || index >= count) {
      throw invalid("index", index, `a whole number from 0 to ${count - 1n}`);
    }
    const { state, offset } = this[STREAM].position();
    algorithm.jump(state, BigInt(index + 1) * spacing - offset);
    return new Generator(algorithm, { state, offset: 0n, limit: innerSpacing ?? spacing, spare: NaN }, this.level + 1);
  }
}

/** The address of a generator's stream, for a sampling kernel. It is good until the current scope ends. */
export function streamOf(rng: Rng): Address {
  const stream = (rng as Generator | undefined)?.[STREAM];
  if (stream === undefined) throw invalid("rng", rng, "a generator from createRng");
  return stream.address();
}
