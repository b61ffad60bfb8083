// C++'s `knuth_b`: minstd through a shuffling table. The state's layout is in `assembly/random/knuth-b.ts`.
import { type Algorithm, dividedBy } from "../algorithm.js";
import { lehmerWords, packExactly, publishedOrHashed } from "../words.js";

const MODULUS = 0x7fffffffn;
const TABLE_LENGTH = 256;

export const knuthB: Algorithm = {
  name: "knuth-b",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: dividedBy(0x7fffffff),
  // The shuffled sequence's own period is not known. After minstd's, the same values come round again.
  period: () => MODULUS - 1n,
  stepper: () => ({ kernel: "knuthBKernel" }),
  fromSeed(seed) {
    const words = lehmerWords(publishedOrHashed(seed, 1n, MODULUS), 16807n, MODULUS, TABLE_LENGTH + 1);
    return Uint32Array.of(...words, words[TABLE_LENGTH]);
  },
  stateForm: "258 numbers from 1 to 2^31 − 2: the table, the state of minstd, and the last output",
  fromWords: (words) => packExactly(words, TABLE_LENGTH + 2, 1),
  isSound: (state) => state.every((x) => x > 0 && x < MODULUS),
};
