// R250 (Kirkpatrick and Stoll 1981), seeded as GSL seeds it. The state's layout is in `assembly/random/r250.ts`.
import { type Algorithm, dividedBy } from "../algorithm.js";
import { blockJumps } from "../binary-jump.js";
import { hashSeed } from "../seed-sequence.js";
import { lehmerWords, packExactly, seedWithin } from "../words.js";

const LENGTH = 250;
const PERIOD = (1n << 250n) - 1n;

export const r250: Algorithm = {
  name: "r250",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: dividedBy(0x1_0000_0000),
  // A register leapt by a power of two obeys its own recurrence, so such spacings would tie the substreams together.
  spans: [PERIOD, 3n ** 120n, 3n ** 90n, 3n ** 60n, 3n ** 40n],
  period: () => PERIOD,
  stepper: () => ({ kernel: "r250Kernel" }),
  jumpBy: blockJumps({ wordBytes: 4, blockBytes: 4 * LENGTH, renew: "renewR250", degree: LENGTH, terms: [0, 103] }),
  fromSeed(seed) {
    const published = seedWithin(seed, 1n, 1n << 32n);
    const block = published === undefined ? hashSeed(seed, LENGTH) : lehmerWords(published, 69069n, 1n << 32n, LENGTH);
    // A triangle of set and cleared bits makes the 32 columns linearly independent.
    for (let bit = 0; bit < 32; bit++) block[7 * bit + 3] = (block[7 * bit + 3] & (-1 >>> bit)) | (0x80000000 >>> bit);
    return Uint32Array.of(...block, LENGTH);
  },
  stateForm: "250 words of 32 bits, oldest first, with each bit set in at least one",
  fromWords: (words) => packExactly([...words, BigInt(LENGTH)], LENGTH + 1, 1),
  isSound: (state) => state[LENGTH] <= LENGTH && state.subarray(0, LENGTH).reduce((a, b) => a | b) === -1,
};
