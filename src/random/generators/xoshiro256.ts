// xoshiro256++ (Blackman and Vigna 2021). The state's layout is in `assembly/random/xoshiro256.ts`.
import { type Address, type Kernel, withKernel } from "../../kernel/kernel.js";
import type { Algorithm, Jump, State } from "../algorithm.js";
import { hashSeed } from "../seed-sequence.js";
import { packExactly } from "../words.js";

const LANES = 4;
const WORDS = 4;
const NEXT_LANE = 2 * LANES * WORDS;
const LANE_SPACING = 1n << 192n;
const PERIOD = (1n << 256n) - 1n;

function copyLane(source: State, from: number, target: State, to: number): void {
  for (let word = 0; word < WORDS; word++) {
    const row = 2 * LANES * word;
    target[row + 2 * to] = source[row + 2 * from];
    target[row + 2 * to + 1] = source[row + 2 * from + 1];
  }
}

/** Moves the first `pairs` pairs of lanes on by `steps` each. */
function pairJump(pairs: number, steps: bigint): Jump {
  const powers = [...(steps % PERIOD).toString(2)].reverse().flatMap((bit, power) => (bit === "1" ? power : []));
  const inKernel = ({ wasm }: Kernel, state: Address): void => {
    for (const power of powers) wasm.jumpXoshiro256(state, pairs, power);
  };
  const jump: Jump = (state) =>
    withKernel((kernel) => {
      const address = kernel.allocate(state.length / 2);
      kernel.writeWords(address, state);
      inKernel(kernel, address);
      for (let i = 0; i < state.length; i++) state[i] = kernel.readWord(address, i);
    });
  return Object.assign(jump, { inKernel });
}

/** A state whose first lane has these eight 32-bit halves, low half first. */
function withFirstLane(halves: Uint32Array): State {
  const state = new Uint32Array(NEXT_LANE + 4);
  for (let word = 0; word < WORDS; word++) state.set(halves.subarray(2 * word, 2 * word + 2), 2 * LANES * word);
  return state;
}

let toNextLane: Jump | undefined;

/** Lane j becomes the first lane, jumped j · 2^192. */
function spreadLanes(state: State): State {
  const moving = state.slice();
  for (let lane = 1; lane < LANES; lane++) {
    (toNextLane ??= pairJump(1, LANE_SPACING))(moving);
    copyLane(moving, 0, state, lane);
  }
  return state;
}

function fromWords(words: readonly bigint[]): State | undefined {
  const halves = packExactly(words, WORDS, 2);
  return halves && withFirstLane(halves);
}

const STATE_FORM = "four 64-bit words, not all zero";

function isSound(state: State): boolean {
  return state[NEXT_LANE] < LANES && state.some((half, i) => i < NEXT_LANE && half !== 0);
}

export const xoshiro256: Algorithm = {
  name: "xoshiro256++",
  rawBytes: 8,
  rawPerCell: 1,
  spans: [PERIOD, 1n << 192n, 1n << 160n, 1n << 128n, 1n << 96n, 1n << 64n],
  period: () => PERIOD,
  stepper: () => ({ kernel: "xoshiro256Kernel" }),
  jumpBy: (distance) => pairJump(1, distance),
  fromSeed: (seed) => withFirstLane(hashSeed(seed, 2 * WORDS)),
  stateForm: STATE_FORM,
  fromWords,
  isSound,
};

export const xoshiro256x4: Algorithm = {
  name: "xoshiro256++x4",
  rawBytes: 8,
  rawPerCell: 1,
  // After 2^194 outputs each lane would reach the start of the next.
  spans: [1n << 194n, 1n << 154n, 1n << 122n, 1n << 90n, 1n << 58n],
  period: () => BigInt(LANES) * PERIOD,
  stepper: () => ({ kernel: "xoshiro256x4Kernel", uniformKernel: "xoshiro256x4UniformKernel" }),
  jumpBy(distance) {
    const wholeRows = pairJump(LANES / 2, distance / BigInt(LANES));
    const leftOver = Number(distance % BigInt(LANES));
    if (leftOver === 0) return wholeRows;
    const oneRow = pairJump(LANES / 2, 1n);
    return (state) => {
      wholeRows(state);
      const stepped = state.slice();
      oneRow(stepped);
      for (let i = 0; i < leftOver; i++) {
        copyLane(stepped, state[NEXT_LANE], state, state[NEXT_LANE]);
        state[NEXT_LANE] = (state[NEXT_LANE] + 1) % LANES;
      }
    };
  },
  fromSeed: (seed) => spreadLanes(xoshiro256.fromSeed(seed)),
  stateForm: STATE_FORM,
  fromWords(words) {
    const state = fromWords(words);
    return state && spreadLanes(state);
  },
  isSound,
};
