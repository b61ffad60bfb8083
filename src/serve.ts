// "wasmonte/serve": for the file of a worker that runs your own simulation.
export { serveSimulation } from "./simulation/replicate/serve-simulation.js";
