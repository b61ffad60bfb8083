// The flags with which `test` and `bits` choose a generator.
import { WasmonteError } from "../errors.js";
import { bigWhole } from "../random/big-whole.js";
import { createRng } from "../random/create-rng.js";
import { DEFAULT_GENERATOR, GENERATOR_NAMES, type PlainGenerator, plainGenerator } from "../random/generator-table.js";
import type { Rng } from "../random/rng.js";
import { seedField } from "../random/seed.js";
import { oneOf } from "../validation/fields.js";
import type { Flags, FlagValues } from "./command.js";
import { JOB_WORDING } from "./job-flags.js";
import { flagsOf } from "./schema-flags.js";

export const generatorFlags = {
  generator: { field: oneOf(GENERATOR_NAMES), libraryDefault: DEFAULT_GENERATOR, help: "The generator." },
  multiplier: { field: bigWhole(1, 64), placeholder: "A", help: "In place of --generator: x becomes (A·x + C) mod M." },
  increment: { field: bigWhole(0, 64), placeholder: "C", libraryDefault: 0, help: "See --multiplier." },
  modulus: { field: bigWhole(2, 64), placeholder: "M", help: "See --multiplier." },
  ...flagsOf({ seed: seedField }, JOB_WORDING),
} satisfies Flags;

export function chosenRng(flags: FlagValues<typeof generatorFlags>): { generator: PlainGenerator; rng: Rng } {
  const { generator: name, multiplier, increment, modulus, seed } = flags;
  const isCustom = !name && multiplier !== undefined && modulus !== undefined;
  if (!isCustom && (multiplier ?? increment ?? modulus) !== undefined) {
    throw new WasmonteError("invalid-argument", "Give either --generator, or both --multiplier and --modulus.");
  }
  const generator = plainGenerator(isCustom ? { multiplier, increment, modulus } : (name ?? DEFAULT_GENERATOR));
  return { generator, rng: createRng({ generator, seed }) };
}
