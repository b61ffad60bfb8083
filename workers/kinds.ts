import type { ChunkSource } from "../src/executors/batch.js";
import { priceDefinition } from "../src/finance/pricing/price-job.js";
import { simulateDefinition } from "../src/finance/pricing/simulate-job.js";
import { mcmcDefinition } from "../src/mcmc/mcmc-job.js";
import { estimateDefinition } from "../src/simulation/estimate/estimate-job.js";
import { replicateDefinition } from "../src/simulation/replicate/replicate-job.js";
import { sampleDefinition } from "../src/simulation/sample/sample-job.js";

/** Every kind of job that a worker can run chunks of. */
export const JOB_KINDS: readonly ChunkSource[] = [
  // One to a line.
  priceDefinition,
  estimateDefinition,
  sampleDefinition,
  replicateDefinition,
  mcmcDefinition,
  simulateDefinition,
];
