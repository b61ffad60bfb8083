import type { ChunkSource } from "../src/executors/batch.js";
import { estimateKind } from "../src/integrands/estimate-kind.js";
import { mcmcKind } from "../src/jobs/mcmc-kind.js";
import { replicateKind } from "../src/jobs/replicate-kind.js";
import { sampleKind } from "../src/jobs/sample-kind.js";
import { simulateKind } from "../src/jobs/simulate-kind.js";
import { priceKind } from "../src/pricing/price-kind.js";

/** Every kind of job that a worker can run chunks of. */
export const JOB_KINDS: readonly ChunkSource[] = [
  // One to a line.
  priceKind,
  estimateKind,
  sampleKind,
  replicateKind,
  mcmcKind,
  simulateKind,
];
