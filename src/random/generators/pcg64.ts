// PCG64 (O'Neill 2014), seeded as NumPy seeds it. The state's layout is in `assembly/random/pcg64.ts`.
import { affinePower } from "../affine.js";
import type { Algorithm, State, Stepper } from "../algorithm.js";
import { hashSeed } from "../seed-sequence.js";
import { pack, packExactly, unpack } from "../words.js";

const MODULUS = 1n << 128n;
const MULTIPLIER = 0x2360ed051fc65da44385df649fccf645n;
const WIDTH = 4;
/** With an increment of 1, a power of this map holds the two constants that serve every increment. */
const UNIT_STEP = { multiplier: MULTIPLIER, increment: 1n, modulus: MODULUS };
/** 2^128 over the golden ratio. Streams a multiple of a large power of two apart would share their low bits. */
const GOLDEN = 0x9e3779b97f4a7c15f39cc0605cedc835n;

function leap(stride: bigint): Stepper {
  const { multiplier, increment } = affinePower(UNIT_STEP, stride);
  return { kernel: "pcg64Kernel", constants: pack([multiplier, increment], WIDTH) };
}

function fromPublished(x: bigint, increment: bigint): State {
  return pack([x * MULTIPLIER + increment, increment], WIDTH);
}

let stepper: Stepper | undefined;

export const pcg64: Algorithm = {
  name: "pcg64",
  rawBytes: 8,
  rawPerCell: 1,
  spans: [MODULUS, (GOLDEN >> 40n) | 1n, (GOLDEN >> 60n) | 1n, (GOLDEN >> 80n) | 1n],
  period: () => MODULUS,
  stepper: () => (stepper ??= leap(1n)),
  leap,
  jumpBy(distance) {
    const { multiplier, increment: sum } = affinePower(UNIT_STEP, distance % MODULUS);
    return (state) => {
      const x = multiplier * unpack(state.subarray(0, WIDTH)) + sum * unpack(state.subarray(WIDTH));
      state.set(pack([x], WIDTH));
    };
  },
  recurrence: (stride) => ({ modulus: MODULUS, coefficients: [affinePower(UNIT_STEP, stride).multiplier] }),
  fromSeed(seed) {
    const words = hashSeed(seed, 2 * WIDTH);
    // NumPy reads each number as two 64-bit words, the high one first.
    const [start, sequence] = [0, WIDTH].map(
      (at) => (unpack(words.subarray(at, at + 2)) << 64n) | unpack(words.subarray(at + 2, at + 4)),
    );
    const increment = 2n * sequence + 1n;
    return fromPublished((increment + start) * MULTIPLIER + increment, increment);
  },
  stateForm: "two numbers below 2^128: the state, and an odd increment",
  fromWords: (words) => packExactly(words, 2, WIDTH) && fromPublished(words[0], words[1]),
  isSound: (state) => state[WIDTH] % 2 === 1,
};
