import { MAX_WORKERS } from "../executors/create-pool.js";
import { whole } from "../validation/fields.js";
import type { Flag } from "./command.js";

export const workersFlag = {
  field: whole({ min: 0, max: MAX_WORKERS }),
  help: "Threads to use, which never changes the results. 0 is the main thread. Default: all cores for a large job.",
} satisfies Flag;
