import * as v from "valibot";
import { platform } from "#platform";
import { WasmonteError } from "../../errors.js";
import { urlField } from "../../executors/create-pool.js";
import { decode, encode } from "../../executors/exact-json.js";
import { runJob, type RunOptions } from "../../executors/run-job.js";
import { planStreams, streamFields } from "../../random/job-streams.js";
import type { PlainSeed } from "../../random/seed.js";
import { field, flag, whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type ReplicateJob, replicateKind, type ReplicateResult } from "./replicate-kind.js";

/** A replication may take a microsecond or an hour, so chunks stay single until there are plenty to go round. */
const PLENTY_OF_CHUNKS = 4096;
const LARGEST_CHUNK = 256;
/** Nobody knows what a simulation will draw. A generator whose streams are shorter than this is no use to one. */
const DRAWS_PER_REPLICATION = 1000;

const schema = v.strictObject({
  /** The ES module whose default export is the `Simulation`. A string is taken from the working folder, or the page. */
  module: urlField,
  /** From 2 to 1e12. */
  replications: whole({ min: 2, max: 1e12 }),
  /** Plain data for the simulation, which gets a frozen copy. A sampler arrives as its `toJSON`. */
  parameters: v.optional(field<unknown>({ kinds: ["object"], expected: "plain data" }, () => true)),
  /** Whether to return what each replication gave, up to 2^30 numbers in all. Default: false. */
  keepValues: v.optional(flag(), false),
  ...streamFields,
});

export type ReplicateOptions = v.InferInput<typeof schema>;

/** The same copy wherever the job runs, inline too. */
function plainCopy(parameters: unknown): unknown {
  try {
    return parameters === undefined ? undefined : decode(encode(parameters));
  } catch (cause) {
    const message = `parameters must be plain data. ${(cause as Error).message}`;
    throw new WasmonteError("not-serializable", message, { field: "parameters", cause });
  }
}

/** Runs your own simulation many times on the workers, each time on a substream of its own, and estimates its means. */
export async function replicate(options: ReplicateOptions, runOptions?: RunOptions): Promise<ReplicateResult> {
  const {
    module: location,
    replications,
    parameters: given,
    keepValues,
    ...streamOptions
  } = parseOptions(schema, options);
  const parameters = plainCopy(given);
  const module = platform.absoluteUrl(String(location));
  const source = await platform.readLocalFile(module);
  const moduleDigest = source && (await platform.sha256(source));
  const cut = Math.min(Math.ceil(replications / PLENTY_OF_CHUNKS), LARGEST_CHUNK);

  function normalise(savedSeed: PlainSeed | undefined): ReplicateJob {
    const needs = { streams: replications, drawsPerStream: DRAWS_PER_REPLICATION };
    const streams = planStreams({ ...streamOptions, seed: streamOptions.seed ?? savedSeed }, needs);
    return { module, moduleDigest, parameters, replications, keepValues, cut, streams };
  }
  return runJob(replicateKind, normalise, runOptions);
}
