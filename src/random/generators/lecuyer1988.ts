// The combined generator of L'Ecuyer (1988): the difference of two multiplicative ones. Seeded as Boost seeds it.
import { joinResidues } from "../../numerics/modular.js";
import { affinePower, applyAffine } from "../affine.js";
import type { Algorithm, Stepper } from "../algorithm.js";
import { hashToResidues, pack, packExactly, seedWithin } from "../words.js";
import { rowConstants } from "./congruential.js";

const [M1, M2] = [2147483563n, 2147483399n];
const COMPONENTS = [
  { multiplier: 40014n, increment: 0n, modulus: M1 },
  { multiplier: 40692n, increment: 0n, modulus: M2 },
];
/** 1 / M1 to the seven digits of the paper. */
const SCALE = 4.656613e-10;

function leap(stride: bigint): Stepper {
  const constants = Uint32Array.from(COMPONENTS.flatMap((map) => [...rowConstants(map, stride)]));
  return { kernel: "congruentialDifferenceKernel", constants };
}

let stepper: Stepper | undefined;

export const lecuyer1988: Algorithm = {
  name: "lecuyer1988",
  rawBytes: 4,
  rawPerCell: 1,
  mapping: { kernel: "productMapping", scale: SCALE, least: SCALE },
  period: () => ((M1 - 1n) * (M2 - 1n)) / 2n,
  stepper: () => (stepper ??= leap(1n)),
  leap,
  jumpBy(distance) {
    const jumps = COMPONENTS.map((map) => affinePower(map, distance));
    return (state) => state.set(jumps.map((jump, i) => Number(applyAffine(jump, BigInt(state[i])))));
  },
  // The combination is very nearly one generator modulo the product (L'Ecuyer and Tezuka 1991).
  recurrence(stride) {
    const [first, second] = COMPONENTS.map((map) => affinePower(map, stride).multiplier);
    return { modulus: M1 * M2, coefficients: [joinResidues(first, M1, second, M2)] };
  },
  fromSeed(seed) {
    const published = seedWithin(seed, 1n, M2);
    return pack(published === undefined ? hashToResidues(seed, [M1, M2]) : [published, published], 1);
  },
  stateForm: `two numbers above 0 and below ${M1} and ${M2}`,
  fromWords: (words) => packExactly(words, 2, 1),
  isSound: (state) => COMPONENTS.every(({ modulus }, i) => state[i] > 0 && state[i] < modulus),
};
