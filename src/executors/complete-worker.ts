import type { WorkerProgram } from "./programs.js";

export const COMPLETE_WORKER: WorkerProgram = { load: () => import("../generated/worker-source.js"), complete: true };
