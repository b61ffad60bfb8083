// Estimates the mean wait in an M/M/1 queue on all cores: `node examples/mm1.js`.
import { replicate } from "wasmonte";

const parameters = { arrivalRate: 0.8, serviceRate: 1, customers: 10_000 };
const load = parameters.arrivalRate / parameters.serviceRate;
const exact = { wait: load / (parameters.serviceRate - parameters.arrivalRate), delayed: load };

const module = new URL("./mm1-queue.js", import.meta.url);
const { outputs } = await replicate({ module, parameters, replications: 1000, seed: 1 });

for (const [name, { value, stdError }] of Object.entries(outputs)) {
  console.log(`${name}: ${value.toFixed(4)} ± ${stdError.toFixed(4)}, exactly ${exact[name].toFixed(4)}`);
}
