import type { WorkerProgram } from "../../executors/programs.js";

export const PRICING_WORKER: WorkerProgram = {
  load: () => import("../../generated/pricing-worker-source.js"),
  complete: false,
};
