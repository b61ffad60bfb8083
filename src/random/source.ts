// A user's own function as a stream of uniforms.
import { type ErrorCode, show, WasmonteError } from "../errors.js";
import { kernel } from "../kernel/kernel.js";
import { type Rng, Uniforms } from "./rng.js";
import { Stream } from "./stream.js";

/** The smallest uniform of the default generator, 2^−53. */
const IN_PLACE_OF_ZERO = Number.EPSILON / 2;
/** 2^−1022. The kernels' logarithm does not handle subnormal numbers. */
const SMALLEST_NORMAL = 2.2250738585072014e-308;

function checked(value: unknown): number {
  if (typeof value !== "number" || !(value >= 0 && value < 1)) {
    const message = `source must return a number from 0 up to but not including 1, but returned ${show(value)}.`;
    throw new WasmonteError("invalid-argument", message, { field: "source" });
  }
  return value === 0 ? IN_PLACE_OF_ZERO : Math.max(value, SMALLEST_NORMAL);
}

function refuse(method: string, code: ErrorCode = "unsupported"): never {
  const message = `A generator made from a source has no ${method}, because its state is inside your function. Use one of the built-in generators.`;
  throw new WasmonteError(code, message);
}

export class SourceRng extends Uniforms implements Rng {
  readonly seed = undefined;

  constructor(source: () => number) {
    const position = { state: new Uint32Array(0), used: 0n, length: undefined, spare: NaN };
    super(new Stream(kernel(), { source: () => checked(source()) }, position));
  }

  raw(): never {
    refuse("raw");
  }

  advance(): never {
    refuse("advance");
  }

  clone(): never {
    refuse("clone");
  }

  substream(): never {
    refuse("substream");
  }

  split(): never {
    refuse("split");
  }

  leapfrog(): never {
    refuse("leapfrog");
  }

  toJSON(): never {
    refuse("toJSON", "not-serializable");
  }
}
