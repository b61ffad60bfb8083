// The combined Tausworthe generator of L'Ecuyer (1996), seeded as GSL's `taus2` is.
import { repeated } from "../../numerics/modular.js";
import { type Algorithm, dividedBy } from "../algorithm.js";
import { jumped } from "../jumps.js";
import { hashSeed } from "../seed-sequence.js";
import { packExactly, seedWithin } from "../words.js";

/** A register is dead unless it has a bit at or above this value. */
const LEAST = [2, 8, 16];
const WARM_UP = 6n;
const PERIOD = ((1n << 31n) - 1n) * ((1n << 29n) - 1n) * ((1n << 28n) - 1n);

/** A linear map of the three registers: entry b holds what becomes of bit b of each. */
type BitMatrix = Uint32Array<ArrayBuffer>[];

function apply(matrix: BitMatrix, registers: Uint32Array<ArrayBuffer>): Uint32Array<ArrayBuffer> {
  return registers.map((bits, i) => matrix.reduce((sum, images, b) => ((bits >>> b) & 1 ? sum ^ images[i] : sum), 0));
}

export const taus2: Algorithm = {
  name: "taus2",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: dividedBy(0x1_0000_0000),
  // Powers of three, because each register's period is one less than a power of two.
  spans: [PERIOD, 3n ** 35n, 3n ** 26n],
  period: () => PERIOD,
  stepper: () => ({ kernel: "taus2Kernel" }),
  jumpBy(distance) {
    const identity = Array.from({ length: 32 }, (_, b) => new Uint32Array(LEAST.length).fill(1 << b));
    const step = identity.map((unit) => jumped(taus2, unit, 1n));
    // The unused low bits settle after one step, so a whole period is not quite no step at all.
    const steps = ((distance - 1n) % PERIOD) + 1n;
    const jump = repeated(step, steps, identity, (a, b) => b.map((images) => apply(a, images)));
    return (state) => state.set(apply(jump, state));
  },
  fromSeed(seed) {
    const published = seedWithin(seed, 1n, 1n << 32n);
    let previous = Number(published);
    const registers = hashSeed(seed, LEAST.length).map((hashed, i) => {
      const bits = published === undefined ? hashed : Math.imul(69069, previous) >>> 0;
      return (previous = bits < LEAST[i] ? bits + LEAST[i] : bits);
    });
    return jumped(taus2, registers, WARM_UP);
  },
  stateForm: "three 32-bit words of at least 2, 8 and 16",
  fromWords: (words) => packExactly(words, LEAST.length, 1),
  isSound: (state) => state.every((bits, i) => bits >= LEAST[i]),
};
