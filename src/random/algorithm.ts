import type { KernelExports } from "../generated/kernel-exports.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import type { PlainSeed } from "./seed.js";

/** A generator's state, laid out as its kernel reads it. Saved states hold these words, so a layout never changes. */
export type State = Uint32Array<ArrayBuffer>;

/** Moves a state on by some fixed distance, in place. */
export interface Jump {
  (state: State): void;
  /** The same for a state in the kernel's memory, where the jump is a kernel. */
  inKernel?: (kernel: Kernel, state: Address) => void;
}

/** An export of the kernel that returns the table index of a function. */
type Indexed<Suffix extends string> = keyof KernelExports<Address> & `${string}${Suffix}`;

/** What makes raw outputs from a state: see `Stream` in `assembly/random/stream.ts`. */
export interface Stepper {
  readonly kernel: Indexed<"Kernel">;
  readonly uniformKernel?: Indexed<"Kernel">;
  readonly constants?: Uint32Array;
}

/** How a narrow generator's raw outputs become uniforms: see `assembly/random/narrow.ts`. */
export interface Mapping {
  readonly kernel: Indexed<"Mapping">;
  readonly scale: number;
  /** What stands in for a uniform of 0. */
  readonly least: number;
}

/** x[n] = coefficients[0] · x[n − 1] + coefficients[1] · x[n − 2] + …, modulo `modulus`. */
export interface Recurrence {
  readonly modulus: bigint;
  readonly coefficients: readonly bigint[];
}

/** All that is particular to one generator. */
export interface Algorithm {
  readonly name: string;
  /** The width in which the kernel writes raw outputs. */
  readonly rawBytes: 4 | 8;
  /** Raw outputs in each word or, for a narrow generator, in each uniform. */
  readonly rawPerCell: number;
  /** Present for a narrow generator. */
  readonly mapping?: Mapping;
  /** In raw outputs: the span of a root generator, then that of each level of substreams. Absent if the period is short. */
  readonly spans?: readonly bigint[];
  /** The length of the cycle that `state` is on. */
  period(state: State): bigint;
  stepper(): Stepper;
  /** Gives one output and passes over `stride` − 1, at a cost that does not grow with the stride. */
  leap?(stride: bigint): Stepper;
  /** Prepares a jump of `distance` raw outputs, in time that grows with its logarithm. */
  jumpBy?(distance: bigint): Jump;
  /** The linear recurrence behind every `stride`-th output, whose lattice the spectral test judges. */
  recurrence?(stride: bigint): Recurrence;
  fromSeed(seed: PlainSeed): State;
  /** What the `state` option must be, worded to follow "must be". */
  readonly stateForm: string;
  /** The state for the words of the `state` option, in the authors' layout. Undefined if their count or size is wrong. */
  fromWords(words: readonly bigint[]): State | undefined;
  /** Whether the generator works from this state, which has the right length. */
  isSound(state: State): boolean;
}

/** The mapping of a generator whose uniforms are its 32-bit outputs over `divisor`, with half a step in place of 0. */
export function dividedBy(divisor: number): Mapping {
  return { kernel: "quotientMapping", scale: divisor, least: 0.5 / divisor };
}
