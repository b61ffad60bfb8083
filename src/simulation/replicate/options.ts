import * as v from "valibot";
import { MAX_CONTROLS, MAX_SCENARIOS, outputFields } from "../../engine/outputs/plan.js";
import { urlField } from "../../executors/create-pool.js";
import { streamFields } from "../../random/job-streams.js";
import { type Field, field, listOf, nested, real, text, whole } from "../../validation/fields.js";
import type { AnySimulation, Simulation, SimulationModule, SimulationWorker } from "./simulation.js";

function functionField<T>(expected: string): Field<T> {
  return field({ kinds: [], expected }, (x) => typeof x === "function");
}

export const controlSchema = v.strictObject({
  /** The name of a field that the simulation returns. It is then no output. */
  value: text(),
  /** Its exact mean, in the first scenario. */
  mean: real(),
});

const sharedFields = {
  /** From 2 to 1e12. With a `tolerance` it is the maximum. */
  replications: whole({ min: 2, max: 1e12 }),
  /** Plain data for the simulation, which gets a frozen copy. A sampler arrives as its `toJSON`. */
  parameters: v.optional(field<unknown>({ kinds: ["object"], expected: "plain data" }, () => true)),
  /** Up to 100 sets of parameters, each laid over `parameters` and run on the same streams. */
  scenarios: v.optional(listOf(nested<object>("an object of parameters"), MAX_SCENARIOS)),
  /** Up to 16 returned fields whose means are known. A pilot of 64 to 4,096 further replications fits them. */
  controlVariate: v.optional(listOf(nested<v.InferInput<typeof controlSchema>>("a { value, mean }"), MAX_CONTROLS)),
  ...outputFields,
  ...streamFields,
};

export const replicateSchema = v.strictObject({
  module: v.optional(urlField),
  worker: v.optional(functionField<() => unknown>("a function that returns a new Worker")),
  simulate: v.optional(functionField<AnySimulation>("a function")),
  ...sharedFields,
});

export type SharedOptions = v.InferInput<v.StrictObjectSchema<typeof sharedFields, undefined>>;

/** The options of a job whose simulation is in a module. */
export interface ReplicateOptions extends SharedOptions {
  /** The ES module whose default export is the `Simulation`. A string is taken from the working folder, or the page. */
  module: string | URL;
}

interface Sources<Parameters, Output> {
  /** The ES module whose default export is the `Simulation`. A string is taken from the working folder, or the page. */
  module: SimulationModule<Simulation<Parameters, Output>>;
  /** Starts a worker whose file calls `serveSimulation`. This is the form that bundlers understand. */
  worker: () => SimulationWorker<Simulation<Parameters, Output>>;
  /** The simulation itself, to run on the calling thread. */
  simulate: Simulation<Parameters, Output>;
}

type OneOf<All, Name extends keyof All = keyof All> = Name extends unknown
  ? Pick<All, Name> & { [Other in Exclude<keyof All, Name>]?: undefined }
  : never;

/** Exactly one of `module`, `worker` and `simulate`. */
export type SourceOption<Parameters, Output> = OneOf<Sources<Parameters, Output>>;
