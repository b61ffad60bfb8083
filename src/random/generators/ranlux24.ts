// C++'s `ranlux24`. The state's layout is in `assembly/random/ranlux24.ts`.
import { type Algorithm, dividedBy } from "../algorithm.js";
import { lehmerWords, packExactly, publishedOrHashed } from "../words.js";

const LAG = 24;
const KEPT = 23;
const LARGEST = 0xffffff;
const SEEDING = { multiplier: 40014n, modulus: 2147483563n };

export const ranlux24: Algorithm = {
  name: "ranlux24",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: dividedBy(LARGEST + 1),
  // That of the underlying recurrence (Marsaglia and Zaman 1991).
  period: () => ((1n << 576n) - (1n << 240n)) / 48n,
  stepper: () => ({ kernel: "ranlux24Kernel" }),
  fromSeed(seed) {
    const { multiplier, modulus } = SEEDING;
    const values = lehmerWords(publishedOrHashed(seed, 1n, modulus), multiplier, modulus, LAG).map((x) => x & LARGEST);
    return Uint32Array.of(...values, Number(values[LAG - 1] === 0), 0, 0);
  },
  stateForm: "24 numbers below 2^24, oldest first, and a borrow of 0 or 1, which are not all zeros or all ones",
  fromWords: (words) => packExactly([...words, 0n, 0n], LAG + 3, 1),
  isSound(state) {
    const values = state.subarray(0, LAG);
    const [borrow, oldest, given] = state.subarray(LAG);
    const isFixedPoint = values.every((x) => x === borrow * LARGEST);
    return !isFixedPoint && values.every((x) => x <= LARGEST) && borrow <= 1 && oldest < LAG && given <= KEPT;
  },
};
