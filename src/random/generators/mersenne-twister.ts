// MT19937 (Matsumoto and Nishimura 1998) and MT19937-64 (Nishimura 2000), with their seedings of 2002 and 2004.
import type { Algorithm, State } from "../algorithm.js";
import { blockJumps } from "../binary-jump.js";
import type { PlainSeed } from "../seed.js";
import { hashSeed } from "../seed-sequence.js";
import { pack, packExactly, seedWithin } from "../words.js";
import { MT19937_64_TERMS, MT19937_TERMS } from "./twister-polynomials.js";

const DEGREE = 19937;
/** A block's length in 32-bit words, for both. After it come the number of outputs used, and padding. */
export const BLOCK_WORDS = 624;
const USED = BLOCK_WORDS;
const TOP_BIT = 0x80000000;

/** The state of a twister whose outputs are `width` words wide, when all of `block` has been used. */
export function usedUp(block: Uint32Array, width = 1): State {
  const state = new Uint32Array(BLOCK_WORDS + 4);
  state.set(block);
  state[USED] = BLOCK_WORDS / width;
  return state;
}

/** `init_genrand`. */
export function seededBlock(seed: number): Uint32Array {
  const block = new Uint32Array(BLOCK_WORDS);
  block[0] = seed;
  for (let i = 1; i < BLOCK_WORDS; i++) block[i] = Math.imul(1812433253, block[i - 1] ^ (block[i - 1] >>> 30)) + i;
  return block;
}

/** `init_genrand64`. */
function seededLongBlock(seed: bigint): Uint32Array {
  const block = [seed];
  for (let i = 1; i < BLOCK_WORDS / 2; i++) {
    block.push(BigInt.asUintN(64, 6364136223846793005n * (block[i - 1] ^ (block[i - 1] >> 62n)) + BigInt(i)));
  }
  return pack(block, 2);
}

/** The one bit that is set by hand rules out a state of zeros. */
function hashedBlock(seed: PlainSeed): Uint32Array {
  return hashSeed(seed, BLOCK_WORDS).fill(TOP_BIT, 0, 1);
}

function twister(name: string, width: 1 | 2, published: (seed: bigint) => Uint32Array): Algorithm {
  const outputs = BLOCK_WORDS / width;
  const rawBytes = width === 1 ? 4 : 8;
  return {
    name,
    rawBytes,
    rawPerCell: 2 / width,
    // A jump's cost grows with its logarithm, so only a sliver of the period is shared out.
    spans: [1n << 192n, 1n << 128n, 1n << 96n, 1n << 64n],
    period: () => (1n << BigInt(DEGREE)) - 1n,
    stepper: () => ({ kernel: width === 1 ? "mt19937Kernel" : "mt19937LongKernel" }),
    jumpBy: blockJumps({
      wordBytes: rawBytes,
      blockBytes: 4 * BLOCK_WORDS,
      renew: width === 1 ? "renewMt19937" : "renewMt19937Long",
      degree: DEGREE,
      terms: width === 1 ? MT19937_TERMS : MT19937_64_TERMS,
    }),
    fromSeed(seed) {
      const value = seedWithin(seed, 0n, 1n << BigInt(32 * width));
      return usedUp(value === undefined ? hashedBlock(seed) : published(value), width);
    },
    stateForm: `${outputs} words of ${32 * width} bits, not all zero, and then, if you like, how many have been used (1 to ${outputs})`,
    fromWords(words) {
      const block = packExactly(words.slice(0, outputs), outputs, width);
      const [used = BigInt(outputs), ...extra] = words.slice(outputs);
      if (!block || used > outputs || extra.length > 0) return undefined;
      return usedUp(block, width).fill(Number(used), USED, USED + 1);
    },
    // The low 31 bits of the first word are no part of the recurrence, so that word must count as used.
    isSound: (state) =>
      state[USED] >= 1 &&
      state[USED] <= outputs &&
      (state[0] >= TOP_BIT || state.subarray(1, BLOCK_WORDS).some((word) => word !== 0)),
  };
}

export const mt19937 = /* @__PURE__ */ twister("mt19937", 1, (seed) => seededBlock(Number(seed)));
export const mt19937Long = /* @__PURE__ */ twister("mt19937-64", 2, seededLongBlock);
