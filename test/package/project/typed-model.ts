// It only has to compile, with Node's types and without the DOM library.
import { Worker } from "node:worker_threads";
import * as w from "wasmonte";
import type simulate from "./model.js";

type Is<A, B> = [A, B] extends [B, A] ? true : false;
declare function holds<Claim extends true>(): Claim;
declare const run: typeof simulate;
const parameters = { rate: 0.3 };

const result = await w.replicate({
  simulate: run,
  parameters,
  scenarios: [{}, { rate: 0.4 }],
  controlVariate: [{ value: "z", mean: 0 }],
  quantiles: [0.5],
  keepValues: true,
  replications: 10,
});
holds<Is<keyof typeof result.outputs, "ill" | "isLarge" | "peak">>();
holds<Is<keyof typeof result.series, "path">>();
export const present: [number, number, number, Float64Array] = [
  result.outputs.ill.quantiles[0].expectedShortfall.value,
  result.series.path[1].quantiles[0].value,
  result.scenarios[1].changes.isLarge.stdError,
  result.values,
];
// @ts-expect-error It was not asked for.
void result.outputs.ill.histogram.edges;
// @ts-expect-error No replication may have had it.
void result.outputs.peak.value;

export const inline = await w.replicate({
  simulate: (rng, { parameters }) => (rng.next() < parameters.rate ? { a: 1, b: true } : { a: 2 }),
  parameters,
  replications: 10,
});
holds<Is<keyof typeof inline.outputs, "a" | "b">>();
export const bare = await w.replicate({ simulate: (rng) => w.poisson.draw(rng, 3), replications: 10 });
holds<Is<keyof typeof bare.outputs, "value">>();

const worker = (): w.SimulationWorker<typeof simulate> => new Worker("./model.js");
const module: w.SimulationModule<typeof simulate> = new URL("./model.js", import.meta.url);
export const [served, loaded] = [
  await w.replicate({ worker, parameters, replications: 10 }),
  await w.replicate({ module, parameters, replications: 10 }),
];
holds<Is<keyof typeof served.outputs | keyof typeof loaded.outputs, "ill" | "isLarge" | "peak" | "z">>();
void w.replicate({ worker: () => new Worker("./model.js"), parameters, replications: 10 });

// @ts-expect-error A parameter of the wrong type.
void w.replicate({ simulate: run, parameters: { rate: "high" }, replications: 10 });
// @ts-expect-error A misspelt parameter in a scenario.
void w.replicate({ simulate: run, parameters, scenarios: [{ rat: 0.4 }], replications: 10 });
// @ts-expect-error A misspelt option.
void w.replicate({ simulate: run, parameters, quantile: [0.5], replications: 10 });
// @ts-expect-error Two simulations.
void w.replicate({ simulate: run, module, parameters, replications: 10 });
// @ts-expect-error Text cannot be averaged.
void w.replicate({ simulate: () => ({ a: "1" }), replications: 10 });

// As written for 0.1.0.
const options: w.ReplicateOptions = { module: "./model.js", parameters: 5, replications: 10 };
export const old: w.ReplicateResult = await w.replicate(options);
export const anyName: w.OutputEstimate = (await w.replicate({ module: "./model.js", replications: 2 })).outputs.any;
export const maybe: Float64Array | undefined = (await w.replicate({ module: options.module, replications: 2 })).values;
export const oldSimulation: w.Simulation<{ x: number }> = (rng, { parameters }) => ({ y: parameters.x * rng.next() });

const rng = w.createRng();
export const counts: Int32Array = w.poisson({ mean: 3 }).fill(rng, new Int32Array(2));
export const letter: string = w.choice(rng, ["a", "b"], { weights: [1, 2] });
export const letters: string[] = w.choice(rng, ["a", "b"], { weights: [1, 2], size: 2 });
export const { outputs } = w.bootstrap(rng, { data: [1, 2], statistic: ([first, second]) => ({ first, second }) });
holds<Is<keyof typeof outputs, "first" | "second">>();
