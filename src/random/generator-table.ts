// The generators that can be named, and the field that names one.
import * as v from "valibot";
import { invalid } from "../errors.js";
import { either, nested, oneOf } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import type { Algorithm } from "./algorithm.js";
import { bigWhole } from "./big-whole.js";
import { congruential, minstd, minstd48271, randu } from "./generators/congruential.js";
import { hellekalek1995 } from "./generators/hellekalek1995.js";
import { knuthB } from "./generators/knuth-b.js";
import { lecuyer1988 } from "./generators/lecuyer1988.js";
import { mt19937, mt19937Long } from "./generators/mersenne-twister.js";
import { mrg32k3a } from "./generators/mrg32k3a.js";
import { pcg64 } from "./generators/pcg64.js";
import { philox4x32 } from "./generators/philox.js";
import { r250 } from "./generators/r250.js";
import { ranlux24 } from "./generators/ranlux24.js";
import { taus2 } from "./generators/taus2.js";
import { wichmannHill } from "./generators/wichmann-hill.js";
import { xoshiro256, xoshiro256x4 } from "./generators/xoshiro256.js";

const GENERATORS = {
  "xoshiro256++x4": xoshiro256x4,
  "xoshiro256++": xoshiro256,
  pcg64,
  philox4x32,
  mrg32k3a,
  mt19937,
  "mt19937-64": mt19937Long,
  minstd,
  "minstd-48271": minstd48271,
  randu,
  "wichmann-hill": wichmannHill,
  lecuyer1988,
  "knuth-b": knuthB,
  ranlux24,
  taus2,
  r250,
  hellekalek1995,
};

/** A built-in generator. */
export type GeneratorName = keyof typeof GENERATORS;

export const DEFAULT_GENERATOR = "xoshiro256++x4";
export const GENERATOR_NAMES = Object.keys(GENERATORS) as GeneratorName[];

const congruentialSchema = v.strictObject({
  /** From 1 to `modulus` − 1. */
  multiplier: bigWhole(1, 64),
  /** From 0 to `modulus` − 1. Default: 0. */
  increment: v.optional(bigWhole(0, 64), 0),
  /** From 2 to 2^64. */
  modulus: bigWhole(2, 64),
});

/** The generator x → (multiplier · x + increment) mod modulus. Give large numbers as bigints or as decimal strings. */
export type CongruentialOptions = v.InferInput<typeof congruentialSchema>;

/** A choice of generator in the one form that survives JSON. */
export type PlainGenerator = GeneratorName | { multiplier: string; increment: string; modulus: string };

export const generatorField = either(
  oneOf(GENERATOR_NAMES),
  nested<CongruentialOptions>("an object with a multiplier, an increment and a modulus"),
);

export function plainGenerator(generator: GeneratorName | CongruentialOptions): PlainGenerator {
  if (typeof generator === "string") return generator;
  const options = parseOptions(congruentialSchema, generator, "generator");
  const modulus = BigInt(options.modulus);
  const [multiplier, increment] = (["multiplier", "increment"] as const).map((name) => {
    const value = BigInt(options[name]);
    if (value >= modulus) throw invalid(`generator.${name}`, options[name], `less than the modulus, ${modulus}`);
    return String(value);
  });
  return { multiplier, increment, modulus: String(modulus) };
}

export function algorithmOf(generator: PlainGenerator): Algorithm {
  if (typeof generator === "string") return GENERATORS[generator];
  const [multiplier, increment, modulus] = [generator.multiplier, generator.increment, generator.modulus].map(BigInt);
  return congruential(`(${multiplier}·x + ${increment}) mod ${modulus}`, { multiplier, increment, modulus });
}
