// The inversive generator of Hellekalek (1995), seeded as Boost seeds it.
import { type Algorithm, dividedBy } from "../algorithm.js";
import { pack, packExactly, publishedOrHashed } from "../words.js";

const MODULUS = 0x7fffffffn;

export const hellekalek1995: Algorithm = {
  name: "hellekalek1995",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: dividedBy(0x7fffffff),
  period: () => MODULUS,
  stepper: () => ({ kernel: "hellekalek1995Kernel" }),
  fromSeed: (seed) => pack([publishedOrHashed(seed, 0n, MODULUS)], 1),
  stateForm: "one number below 2^31 − 1",
  fromWords: (words) => packExactly(words, 1, 1),
  isSound: (state) => state[0] < MODULUS,
};
