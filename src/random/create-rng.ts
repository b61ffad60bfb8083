import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { field } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { type BigWhole, isBigWhole } from "./big-whole.js";
import type { Family } from "./family.js";
import { openRange } from "./generator.js";
import { algorithmOf, DEFAULT_GENERATOR, generatorField, plainGenerator } from "./generator-table.js";
import { PRESETS, presetField } from "./presets.js";
import type { Rng } from "./rng.js";
import { plainSeed, seedField } from "./seed.js";
import { SourceRng } from "./source.js";

const MOST_STATE_WORDS = 1000;

const stateField = field<readonly BigWhole[] | Uint32Array | BigUint64Array>(
  { kinds: ["list"], expected: "a list of whole numbers that are not negative, as bigints above 2^53 − 1" },
  (state) =>
    (Array.isArray(state) || state instanceof Uint32Array || state instanceof BigUint64Array) &&
    state.length <= MOST_STATE_WORDS &&
    [...state].every(isBigWhole),
);

const schema = v.strictObject({
  /** A name, or the parameters of a congruential generator. Default: `"xoshiro256++x4"`. */
  generator: v.optional(generatorField),
  /** In place of `generator`: the system whose default uniforms to give, from the same seed. */
  like: v.optional(presetField),
  /** Default: one drawn from the system's entropy. */
  seed: v.optional(seedField),
  /** In place of `seed`: the generator's state, as its authors write it. */
  state: v.optional(stateField),
  /** In place of all the others: your own function that returns uniforms in [0, 1). */
  source: v.optional(field<() => number>({ kinds: [], expected: "a function" }, (f) => typeof f === "function")),
});

/** Which generator to make, and where it starts. */
export type RngOptions = v.InferInput<typeof schema>;
type Field = keyof RngOptions;

const RIVALS: readonly (readonly [Field, Field])[] = [
  ["generator", "like"],
  ["seed", "state"],
  ["source", "generator"],
  ["source", "like"],
  ["source", "seed"],
  ["source", "state"],
];

export function chooseAlgorithm({ generator, like }: Pick<RngOptions, "generator" | "like">): Omit<Family, "seed"> {
  if (like) return { algorithm: PRESETS[like].algorithm, choice: { like } };
  const plain = plainGenerator(generator ?? DEFAULT_GENERATOR);
  return { algorithm: algorithmOf(plain), choice: { generator: plain } };
}

/** A new stream of random numbers. */
export function createRng(options: RngOptions = {}): Rng {
  const given = parseOptions(schema, options);
  for (const [first, second] of RIVALS) {
    if (given[first] === undefined || given[second] === undefined) continue;
    throw new WasmonteError("invalid-argument", `Give ${first} or ${second}, but not both.`, { field: second });
  }
  if (given.source) return new SourceRng(given.source);

  const { algorithm, choice } = chooseAlgorithm(given);
  if (given.state === undefined) {
    const seed = plainSeed(given.seed, given.like && PRESETS[given.like].seedBits);
    return openRange({ algorithm, choice, seed }, { origin: algorithm.fromSeed(seed) });
  }
  const origin = algorithm.fromWords([...given.state].map(BigInt));
  if (!origin || !algorithm.isSound(origin)) {
    throw invalid("state", given.state, `${algorithm.stateForm}, for ${algorithm.name}`, "invalid-state");
  }
  return openRange({ algorithm, choice, seed: undefined }, { origin });
}
