// NumPy's SeedSequence, after O'Neill (2015): hashes a seed of any length into well-mixed state words.
import { type PlainSeed, seedWords } from "./seed.js";

const POOL_WORDS = 4;
const ENTROPY_HASH = { start: 0x43b0d7e5, multiplier: 0x931e8875 };
const OUTPUT_HASH = { start: 0x8b51f9dd, multiplier: 0x58f38ded };
const MIX_LEFT = 0xca01f9dd;
const MIX_RIGHT = 0x4973f715;

function fold(word: number): number {
  return word ^ (word >>> 16);
}

/** A hash whose key moves on with each use. */
function rollingHash({ start, multiplier }: typeof ENTROPY_HASH): (word: number) => number {
  let key = start;
  return (word) => {
    const keyed = word ^ key;
    key = Math.imul(key, multiplier);
    return fold(Math.imul(keyed, key));
  };
}

/** `SeedSequence(seed).generate_state(count)`. */
export function hashSeed(seed: PlainSeed, count: number): Uint32Array<ArrayBuffer> {
  const entropy = seedWords(seed);
  const hash = rollingHash(ENTROPY_HASH);
  const pool = Array.from({ length: POOL_WORDS }, (_, i) => hash(entropy[i] ?? 0));
  const mixInto = (target: number, word: number): void => {
    pool[target] = fold(Math.imul(MIX_LEFT, pool[target]) - Math.imul(MIX_RIGHT, hash(word)));
  };
  for (let source = 0; source < POOL_WORDS; source++) {
    for (let target = 0; target < POOL_WORDS; target++) if (target !== source) mixInto(target, pool[source]);
  }
  for (const word of entropy.slice(POOL_WORDS))
    for (let target = 0; target < POOL_WORDS; target++) mixInto(target, word);

  const output = rollingHash(OUTPUT_HASH);
  return new Uint32Array(count).map((_, i) => output(pool[i % POOL_WORDS]));
}
