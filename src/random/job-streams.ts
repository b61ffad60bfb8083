// Which random numbers each chunk of a job gets.
import * as v from "valibot";
import { createRng } from "./create-rng.js";
import { DEFAULT_GENERATOR, generatorField, type PlainGenerator, plainGenerator } from "./generator-table.js";
import type { Rng } from "./rng.js";
import { type PlainSeed, plainSeed, seedField } from "./seed.js";

/** The fields that every job has. */
export const streamFields = {
  /** Default: one is drawn, and the result reports it. */
  seed: v.optional(seedField),
  /** Default: `"xoshiro256++x4"`. */
  generator: v.optional(generatorField),
};

export type StreamOptions = v.InferOutput<v.StrictObjectSchema<typeof streamFields, undefined>>;

/** What a job asks of its generator. */
export interface StreamNeeds {
  /** The most streams that it can ever open, over all its rounds. */
  streams: number;
  /** About how many values it draws from one. This can get a job refused, but never changes its streams. */
  drawsPerStream: number;
}

/** Plain data from which any thread can open any of a job's streams. */
export interface StreamPlan {
  seed: PlainSeed;
  generator: PlainGenerator;
  streams: number;
}

export function planStreams({ seed, generator }: StreamOptions, { streams }: StreamNeeds): StreamPlan {
  return { seed: plainSeed(seed), generator: plainGenerator(generator ?? DEFAULT_GENERATOR), streams };
}

/** Returns the function that opens stream `index` of a job, for an index below `plan.streams`. */
export function streamOpener({ seed, generator }: StreamPlan): (index: number) => Rng {
  const root = createRng({ seed, generator });
  return (index) => root.substream(index);
}
