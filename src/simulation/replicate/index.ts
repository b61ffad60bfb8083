export type { ReplicateOptions } from "./options.js";
export { replicate } from "./replicate.js";
export type { OutputEstimate, ReplicateResult, Simulation, SimulationModule, SimulationWorker } from "./simulation.js";
