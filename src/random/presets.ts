// Other systems' default uniforms: a generator, with that system's seeding and its conversion from bits to doubles.
import { invalid } from "../errors.js";
import { oneOf } from "../validation/fields.js";
import type { Algorithm, Mapping, State } from "./algorithm.js";
import { BLOCK_WORDS, mt19937, seededBlock, usedUp } from "./generators/mersenne-twister.js";
import { pcg64 } from "./generators/pcg64.js";
import { numericSeed, type PlainSeed, seedWords } from "./seed.js";

const TWO_TO_MINUS_53 = Number.EPSILON / 2;

/** These systems can return 0, once in 2^53 draws. We give half a step instead. */
function fiftyThreeBits(kernel: Mapping["kernel"]): Mapping {
  return { kernel, scale: TWO_TO_MINUS_53, least: TWO_TO_MINUS_53 / 2 };
}

/** Refuses a seed that the other system would refuse, or would treat in a way of its own. */
function checkSeed(seed: PlainSeed, bits: number | undefined, system: string): void {
  const value = numericSeed(seed);
  if (value === undefined || (bits !== undefined && value >> BigInt(bits) !== 0n)) {
    throw invalid("seed", seed, `a whole number${bits ? ` below 2^${bits}` : ""}, to match ${system}`);
  }
}

/** `init_by_array` of Matsumoto and Nishimura (2002). */
function seedByArray(key: readonly number[]): State {
  const block = seededBlock(19650218);
  let i = 1;
  const stir = (multiplier: number, addend: number): void => {
    block[i] = (block[i] ^ Math.imul(block[i - 1] ^ (block[i - 1] >>> 30), multiplier)) + addend;
    if (++i === BLOCK_WORDS) [block[0], i] = [block[BLOCK_WORDS - 1], 1];
  };
  for (let k = 0; k < Math.max(BLOCK_WORDS, key.length); k++) stir(1664525, key[k % key.length] + (k % key.length));
  for (let k = 1; k < BLOCK_WORDS; k++) stir(1566083941, -i);
  block[0] = 0x80000000;
  return usedUp(block);
}

/** `set.seed` runs a congruential generator 50 times, spends one value on the cursor, and fills the block. */
function seedAsR(seed: number): State {
  const next = (): number => (seed = Math.imul(69069, seed) + 1);
  for (let i = 0; i < 51; i++) next();
  return usedUp(Uint32Array.from({ length: BLOCK_WORDS }, next));
}

interface System {
  algorithm: Algorithm;
  /** Seeds are below 2^seedBits, if the system limits them. */
  seedBits?: number;
}

function system(name: string, seedBits: number | undefined, base: Algorithm, changes: Partial<Algorithm>): System {
  const { fromSeed } = { ...base, ...changes };
  const checked = (seed: PlainSeed): State => {
    checkSeed(seed, seedBits, name);
    return fromSeed(seed);
  };
  return { algorithm: { ...base, ...changes, fromSeed: checked }, seedBits };
}

export const PRESETS = {
  numpy: system("NumPy", undefined, pcg64, { mapping: fiftyThreeBits("topBitsMapping") }),
  "numpy-legacy": system("NumPy's RandomState", 32, mt19937, { mapping: fiftyThreeBits("pairedBitsMapping") }),
  python: system("Python", undefined, mt19937, {
    mapping: fiftyThreeBits("pairedBitsMapping"),
    fromSeed: (seed) => seedByArray(seedWords(seed)),
  }),
  r: system("R", 31, mt19937, {
    rawPerCell: 1,
    mapping: { kernel: "productMapping", scale: 1 / 0x1_0000_0000, least: 0.5 * 2.328306437080797e-10 },
    fromSeed: (seed) => seedAsR(Number(seed)),
  }),
};

/** A system whose uniforms `createRng` can reproduce. */
export type Preset = keyof typeof PRESETS;

export const presetField = /* @__PURE__ */ oneOf(Object.keys(PRESETS) as Preset[]);
