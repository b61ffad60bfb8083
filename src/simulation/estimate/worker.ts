import type { WorkerProgram } from "../../executors/programs.js";

export const ESTIMATE_WORKER: WorkerProgram = {
  load: () => import("../../generated/estimate-worker-source.js"),
  complete: false,
};
