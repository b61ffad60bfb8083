import { platform } from "#platform";
import { invalid } from "../../errors.js";
import { READY } from "../../executors/own-worker.js";
import { serveOn } from "../../executors/serve.js";
import { defineReplicate } from "./replicate-job.js";
import type { AnySimulation, Simulation } from "./simulation.js";

/**
 * Makes this worker run `simulate` for `replicate({ worker })`. Call it once, in the worker's own file. Outside a
 * worker it does nothing, so the same file can be imported for `replicate({ simulate })` or a test.
 */
export function serveSimulation<Parameters>(simulate: Simulation<Parameters, unknown>): void {
  if (typeof simulate !== "function") throw invalid("simulate", simulate, "a function");
  const parent = platform.parent();
  if (parent && serveOn(parent, [defineReplicate(() => simulate as AnySimulation)])) parent.postMessage(READY);
}
