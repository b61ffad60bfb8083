import * as v from "valibot";
import { oneOf } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { xoshiro256, xoshiro256x4 } from "./generators/xoshiro256.js";
import { Generator, type Rng } from "./rng.js";
import { plainSeed, seedField } from "./seed.js";

const GENERATORS = { "xoshiro256++x4": xoshiro256x4, "xoshiro256++": xoshiro256 };

export type GeneratorName = keyof typeof GENERATORS;

export const generatorField = oneOf(Object.keys(GENERATORS) as GeneratorName[]);

const schema = v.strictObject({
  /** Default: `"xoshiro256++x4"`. */
  generator: v.optional(generatorField, "xoshiro256++x4"),
  /** Default: one drawn from the system's entropy. */
  seed: v.optional(seedField),
});

export type RngOptions = v.InferInput<typeof schema>;

/** A new stream of random numbers. */
export function createRng(options: RngOptions = {}): Rng {
  const { generator, seed } = parseOptions(schema, options);
  const algorithm = GENERATORS[generator];
  const state = algorithm.fromSeed(plainSeed(seed));
  return new Generator(algorithm, { state, offset: 0n, limit: algorithm.spans[1], spare: NaN }, 0);
}
