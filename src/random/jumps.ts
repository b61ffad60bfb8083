// Moving states along a generator's sequence.
import { WasmonteError } from "../errors.js";
import { kernel, withKernel } from "../kernel/kernel.js";
import type { Algorithm, Jump, State, Stepper } from "./algorithm.js";

/** The furthest that a generator with no jump is walked in one call. */
const LONGEST_WALK = 1 << 24;
/** The largest stride for a generator that leapfrogs by dropping outputs. */
const LONGEST_SKIP = 1 << 16;
/** Below this distance, walking beats preparing a jump. */
const SHORT_WALK = 1 << 12;
const CACHED_JUMPS = 256;

const prepared = /* @__PURE__ */ new WeakMap<Algorithm, Map<bigint, Jump>>();

/** Refuses a distance that would take too long. */
export function checkReach(algorithm: Algorithm, distance: bigint): void {
  if (!algorithm.jumpBy && distance > LONGEST_WALK) {
    const message = `${algorithm.name} has no jump, so it moves at most 2^24 outputs in one call, and this needs ${distance}. Use a generator that jumps, such as the default.`;
    throw new WasmonteError("limit-exceeded", message);
  }
}

function walk(algorithm: Algorithm, distance: bigint): Jump {
  checkReach(algorithm, distance);
  return (state) =>
    withKernel((active) => {
      const address = active.allocate(Math.ceil(state.length / 2));
      active.writeWords(address, state);
      active.wasm.discardOutputs(active.wasm[algorithm.stepper().kernel](), address, Number(distance));
      state.set(active.wordView(address, state.length));
    });
}

/** What moves a state on by `distance` raw outputs, in place. */
export function jumpOf(algorithm: Algorithm, distance: bigint): Jump {
  if (!algorithm.jumpBy || (distance < SHORT_WALK && !algorithm.leap)) return walk(algorithm, distance);
  const jumps = prepared.get(algorithm) ?? new Map<bigint, Jump>();
  const jump = jumps.get(distance) ?? algorithm.jumpBy(distance);
  if (jumps.size >= CACHED_JUMPS) jumps.clear();
  prepared.set(algorithm, jumps.set(distance, jump));
  return jump;
}

/** The state `distance` raw outputs after `state`. */
export function jumped(algorithm: Algorithm, state: State, distance: bigint): State {
  if (distance === 0n) return state;
  const moved = state.slice();
  jumpOf(algorithm, distance)(moved);
  return moved;
}

/** What gives every `stride`-th output. */
export function stridedStepper(algorithm: Algorithm, stride: bigint): Stepper {
  if (stride === 1n) return algorithm.stepper();
  if (algorithm.leap) return algorithm.leap(stride);
  if (stride > LONGEST_SKIP) {
    const message = `${algorithm.name} leapfrogs by dropping outputs, so its stride is at most ${LONGEST_SKIP}, and this needs ${stride}. Use pcg64, philox4x32 or mrg32k3a.`;
    throw new WasmonteError("limit-exceeded", message);
  }
  const generate = kernel().wasm[algorithm.stepper().kernel]();
  return { kernel: "skippingKernel", constants: Uint32Array.of(generate, algorithm.rawBytes, Number(stride) - 1) };
}

/**
 * Evenly spaced states, by index. It jumps by the spacing times powers of two, so a few prepared jumps reach any index,
 * and it starts from the last index asked for, so the next one costs a single jump.
 */
export class Ladder {
  private index = 0;
  private state: State;

  constructor(
    private readonly algorithm: Algorithm,
    private readonly first: State,
    private readonly spacing: bigint,
  ) {
    this.state = first;
  }

  at(index: number): State {
    if (index < this.index) [this.index, this.state] = [0, this.first];
    let { state, spacing: distance } = this;
    for (let steps = index - this.index; steps > 0; steps = Math.floor(steps / 2), distance *= 2n) {
      if (steps % 2 === 1) state = jumped(this.algorithm, state, distance);
    }
    this.index = index;
    return (this.state = state);
  }
}
