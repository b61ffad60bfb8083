// What `--help` says of the options that several jobs share.
import { oneOf } from "../validation/fields.js";
import type { Flags } from "./command.js";
import { type FlagWording, given } from "./schema-flags.js";

export const JOB_WORDING: Record<string, FlagWording> = {
  paths: "Paths for each trade, such as 1e6. With --tolerance it is the maximum. Default: 100000.",
  steps: "Time steps to the last date. Default: the model's choice.",
  seed: { placeholder: "SEED", help: "A whole number or any text. Default: one is drawn, and reported." },
  generator: "The generator of random numbers.",
  streams: "How the generator's stream is shared out among chunks.",
  sampling: "How the paths are spread.",
  normals: "How pseudo-random normals are drawn.",
  directions: { field: oneOf(["joe-kuo"]), help: "Sobol' direction numbers for 21,201 dimensions, in place of 1,024." },
  tolerance: "Run each trade until its standard error is this small.",
  trace: "Add the estimate at growing counts of paths to the JSON.",
  construction: "How normals become a Brownian path.",
  controlVariate: "Use each product's natural control variate.",
  driftShift: {
    placeholder: "X",
    help: "Importance sampling: shift the paths' ends by so many standard deviations, or let auto choose.",
  },
  measureBias: "Measure the bias of the time steps, and an upper bound under early exercise.",
  greeks: "Greeks to compute, such as delta,vega.",
  sensitivities: "The derivative by every input, or by those under some paths, such as market.underlyings.AAA.",
  groupBy: { placeholder: "TAG", help: "Give a total for each value of this tag or column, or for each underlying." },
  greekMethod: "How to compute Greeks. auto picks a method that is sound for the payoff.",
};

/** `given`, with the table that `--directions` names in place of its name. */
export async function jobOptions(values: Record<string, unknown>, flags: Flags): Promise<Record<string, unknown>> {
  const job = given(values, flags);
  if (job.directions) job.directions = (await import("../joe-kuo.js")).joeKuo;
  return job;
}
