// The workers that are embedded as text. A job names the one it needs, so a bundler drops the other if no job does.
import { PRICING_WORKER_SOURCE, WORKER_SOURCE } from "../generated/worker-source.js";

export interface WorkerProgram {
  source: string;
  /** Whether it knows every kind of job. */
  complete: boolean;
}

export const COMPLETE_WORKER: WorkerProgram = { source: WORKER_SOURCE, complete: true };
export const PRICING_WORKER: WorkerProgram = { source: PRICING_WORKER_SOURCE, complete: false };
