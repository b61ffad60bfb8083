// Linear congruential generators (Lehmer 1951), with any modulus up to 2^64.
import { gcd } from "../../numerics/modular.js";
import { type Affine, affinePower, applyAffine, composeAffine, cycleLengths } from "../affine.js";
import type { Algorithm, Stepper } from "../algorithm.js";
import { hashToResidues, pack, packExactly, seedWithin, unpack } from "../words.js";

const ROW = 32;
const LARGEST_SHORT_MODULUS = 1n << 31n;

/** The constants of `assembly/random/congruential.ts`, for every `stride`-th output of `map`. */
export function rowConstants(map: Affine, stride: bigint): Uint32Array {
  const { modulus } = map;
  const width = modulus <= LARGEST_SHORT_MODULUS ? 1 : 2;
  const leap = affinePower(map, stride);
  const maps = [map];
  while (maps.length < ROW) maps.push(composeAffine(leap, maps[maps.length - 1]));
  maps.push(affinePower(leap, BigInt(ROW)), leap);
  const column = (entry: (map: Affine) => bigint): bigint[] => [...maps.map(entry), 0n, 0n];
  const multipliers = column(({ multiplier }) => multiplier);
  const quotients = column(({ multiplier }) => (multiplier << BigInt(32 * width)) / modulus);
  return pack([...multipliers, ...quotients, ...column(({ increment }) => increment), modulus, 0n, 0n, 0n], width);
}

/** The generator whose raw outputs are the successive values of x, and whose uniforms are x / modulus. */
export function congruential(name: string, map: Affine): Algorithm {
  const { increment, modulus } = map;
  const isShort = modulus <= LARGEST_SHORT_MODULUS;
  const least = increment === 0n ? 1n : 0n;
  const leap = (stride: bigint): Stepper => ({
    kernel: isShort ? "shortCongruentialKernel" : "longCongruentialKernel",
    constants: rowConstants(map, stride),
  });
  let stepper: Stepper | undefined;
  let cycleLength: ((x: bigint) => bigint) | undefined;
  return {
    name,
    rawBytes: isShort ? 4 : 8,
    rawPerCell: 1,
    mapping: {
      kernel: isShort ? "quotientMapping" : "longQuotientMapping",
      scale: Number(modulus),
      least: 0.5 / Number(modulus),
    },
    period: (state) => (cycleLength ??= cycleLengths(map))(unpack(state)),
    stepper: () => (stepper ??= leap(1n)),
    leap,
    jumpBy(distance) {
      const jump = affinePower(map, distance);
      return (state) => state.set(pack([applyAffine(jump, unpack(state))], 2));
    },
    recurrence(stride) {
      // With no increment and a power of two, the low two bits stay apart from the lattice (Knuth 1997, section 3.3.4).
      const isQuartered = increment === 0n && modulus >= 8n && (modulus & (modulus - 1n)) === 0n;
      const coefficients = [affinePower(map, stride).multiplier];
      return { modulus: isQuartered ? modulus / 4n : modulus, coefficients };
    },
    fromSeed(seed) {
      const published = seedWithin(seed, least, modulus);
      if (published !== undefined) return pack([published], 2);
      let [x] = hashToResidues(seed, [modulus]);
      // A factor shared with the modulus would shorten a multiplicative generator's period.
      while (increment === 0n && gcd(x, modulus) !== 1n) x++;
      return pack([x], 2);
    },
    stateForm: `one number from ${least} to ${modulus - 1n}`,
    fromWords: (words) => packExactly(words, 1, 2),
    isSound: (state) => unpack(state) >= least && unpack(state) < modulus,
  };
}

function multiplicative(name: string, multiplier: bigint, modulus: bigint): Algorithm {
  return congruential(name, { multiplier, increment: 0n, modulus });
}

/** Lewis, Goodman and Miller (1969); the "minimal standard" of Park and Miller (1988). */
export const minstd = /* @__PURE__ */ multiplicative("minstd", 16807n, 0x7fffffffn);
/** Park, Miller and Stockmeyer (1993). */
export const minstd48271 = /* @__PURE__ */ multiplicative("minstd-48271", 48271n, 0x7fffffffn);
export const randu = /* @__PURE__ */ multiplicative("randu", 65539n, 0x80000000n);
