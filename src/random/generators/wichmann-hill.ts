// Wichmann and Hill (1982): the sum, modulo 1, of three small multiplicative generators. Zeisel (1986) showed that this
// is one such generator modulo the product of theirs. That one gives the raw outputs, and rounds each uniform once.
import { gcd } from "../../numerics/modular.js";
import type { Algorithm, State } from "../algorithm.js";
import { hashToResidues, pack, unpack } from "../words.js";
import { congruential } from "./congruential.js";

const MODULI = [30269n, 30307n, 30323n];
const MODULUS = 27817185604309n;
/** 171, 172 and 170, modulo the three moduli. */
const MULTIPLIER = 16555425264690n;

function combine(words: readonly bigint[]): State {
  return pack([words.reduce((sum, x, i) => sum + x * (MODULUS / MODULI[i]), 0n) % MODULUS], 2);
}

export const wichmannHill: Algorithm = {
  ...congruential("wichmann-hill", { multiplier: MULTIPLIER, increment: 0n, modulus: MODULUS }),
  fromSeed: (seed) => combine(hashToResidues(seed, MODULI)),
  stateForm: "three numbers above 0 and below 30269, 30307 and 30323",
  fromWords: (words) =>
    words.length === MODULI.length && words.every((x, i) => x < MODULI[i]) ? combine(words) : undefined,
  isSound: (state) => unpack(state) < MODULUS && gcd(unpack(state), MODULUS) === 1n,
};
