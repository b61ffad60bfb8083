// Philox4x32-10 (Salmon et al. 2011). The state's layout is in `assembly/random/philox.ts`.
import type { Algorithm } from "../algorithm.js";
import { hashSeed } from "../seed-sequence.js";
import { pack, packExactly, unpack } from "../words.js";

const COUNTER_WORDS = 4;
const KEY_WORDS = 2;
const NEXT_WORD = COUNTER_WORDS + KEY_WORDS;
const BLOCK_OUTPUTS = 4n;
const PERIOD = BLOCK_OUTPUTS << 128n;

export const philox4x32: Algorithm = {
  name: "philox4x32",
  rawBytes: 4,
  rawPerCell: 2,
  spans: [PERIOD, 1n << 90n, 1n << 70n, 1n << 50n],
  period: () => PERIOD,
  stepper: () => ({ kernel: "philoxKernel" }),
  leap: (stride) => ({
    kernel: "leapingPhiloxKernel",
    constants: pack([stride / BLOCK_OUTPUTS, stride % BLOCK_OUTPUTS], COUNTER_WORDS),
  }),
  jumpBy: (distance) => (state) => {
    const place = unpack(state.subarray(0, COUNTER_WORDS)) * BLOCK_OUTPUTS + BigInt(state[NEXT_WORD]) + distance;
    state.set(pack([place / BLOCK_OUTPUTS], COUNTER_WORDS));
    state[NEXT_WORD] = Number(place % BLOCK_OUTPUTS);
  },
  fromSeed: (seed) => Uint32Array.of(0, 0, 0, 0, ...hashSeed(seed, KEY_WORDS), 0),
  stateForm: "six 32-bit words: the counter, low word first, and then the key",
  fromWords: (words) => packExactly([...words, 0n], NEXT_WORD + 1, 1),
  isSound: (state) => state[NEXT_WORD] < BLOCK_OUTPUTS,
};
