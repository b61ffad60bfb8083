import type { Command } from "./command.js";

/**
 * A command is a file in `commands/` that exports `command = defineCommand({ ... })`, and a line here.
 * It is loaded when asked for, so none pays for the others' start-up.
 */
export const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  price: () => import("./commands/price.js"),
  calibrate: () => import("./commands/calibrate.js"),
  estimate: () => import("./commands/estimate.js"),
  simulate: () => import("./commands/simulate.js"),
  worker: () => import("./commands/worker.js"),
  sample: () => import("./commands/sample.js"),
  points: () => import("./commands/points.js"),
  codegen: () => import("./commands/codegen.js"),
  test: () => import("./commands/test.js"),
  bits: () => import("./commands/bits.js"),
};
