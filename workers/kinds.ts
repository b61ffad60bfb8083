import type { JobKind } from "../src/executors/job.js";

/** Every kind of job that a worker can run chunks of. */
export const JOB_KINDS: readonly Pick<JobKind<never, never, unknown>, "name">[] = [];
