import type { WorkerProgram } from "../../executors/programs.js";

export const SAMPLE_WORKER: WorkerProgram = {
  load: () => import("../../generated/sample-worker-source.js"),
  complete: false,
};
