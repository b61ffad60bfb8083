// Between big integers and the 32-bit words that kernels read, lowest word first.
import type { State } from "./algorithm.js";
import { numericSeed, type PlainSeed } from "./seed.js";
import { hashSeed } from "./seed-sequence.js";

/** Each value as `width` words. */
export function pack(values: readonly bigint[], width: number): State {
  const words = new Uint32Array(values.length * width);
  values.forEach((value, i) => {
    for (let at = 0; at < width; at++, value >>= 32n) words[i * width + at] = Number(value & 0xffffffffn);
  });
  return words;
}

/** The number that some words spell. */
export function unpack(words: Uint32Array): bigint {
  return words.reduceRight((value, word) => (value << 32n) | BigInt(word), 0n);
}

/** `pack`, if there are `count` values and each fits its width. */
export function packExactly(values: readonly bigint[], count: number, width: number): State | undefined {
  const fits = values.length === count && values.every((value) => value >> BigInt(32 * width) === 0n);
  return fits ? pack(values, width) : undefined;
}

/** The seed, if it is a number from `least` up to but not including `bound`: one that a published seeding takes. */
export function seedWithin(seed: PlainSeed, least: bigint, bound: bigint): bigint | undefined {
  const value = numericSeed(seed);
  return value !== undefined && value >= least && value < bound ? value : undefined;
}

/** The seed hashed to one number for each modulus, from 1 to that modulus less 1. */
export function hashToResidues(seed: PlainSeed, moduli: readonly bigint[]): bigint[] {
  const words = hashSeed(seed, 4 * moduli.length);
  return moduli.map((modulus, i) => 1n + (unpack(words.subarray(4 * i, 4 * i + 4)) % (modulus - 1n)));
}

/** The first `count` values of x → multiplier · x mod modulus, with which older generators fill their state. */
export function lehmerWords(x: bigint, multiplier: bigint, modulus: bigint, count: number): State {
  return Uint32Array.from({ length: count }, () => Number((x = (x * multiplier) % modulus)));
}

/** The seed itself if the published seeding takes it, and otherwise one that it does take. */
export function publishedOrHashed(seed: PlainSeed, least: bigint, bound: bigint): bigint {
  return seedWithin(seed, least, bound) ?? hashToResidues(seed, [bound])[0];
}
