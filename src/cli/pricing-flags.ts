// The options of `priceBook` and of `readBook` as flags. An option that is added there becomes a flag by itself.
import type * as v from "valibot";
import { readBookSchema } from "../finance/book/book.js";
import { pricingFields } from "../finance/pricing/options.js";
import { oneOf } from "../validation/fields.js";
import { fieldOf } from "../validation/parse.js";
import type { Flag, Flags } from "./command.js";

/** A flag for each field. Defaults are left to the library, so that a JSON book's own options can come between. */
export function flagsOf(entries: v.ObjectEntries, words: Record<string, string | Partial<Flag>>): Flags {
  const flags = Object.entries(entries).map(([name, entry]): [string, Flag] => {
    const field = fieldOf(entry);
    const own = words[name] ?? `Takes ${field.info.expected}.`;
    const flag = { field, help: "", ...(typeof own === "string" ? { help: own } : own) };
    return [name, { ...flag, libraryDefault: "default" in entry ? entry.default : undefined }];
  });
  return Object.fromEntries(flags);
}

/** What `--help` says of the options that jobs share. */
export const JOB_WORDS: Record<string, string | Partial<Flag>> = {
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
  greeks: "Greeks to compute, such as delta,vega.",
  greekMethod: "How to compute Greeks. auto picks a method that is sound for the payoff.",
};

export const pricingFlags = flagsOf(pricingFields, JOB_WORDS);

export const bookFlags = flagsOf(readBookSchema.entries, {
  valuationDate: { placeholder: "DATE", help: "Today, as YYYY-MM-DD, for a book whose times are dates." },
  dateOrder: "How to read 03/04/2027, which is otherwise refused.",
  decimal: "The book's decimal mark, where its numbers do not show it.",
  encoding: { placeholder: "NAME", help: "Such as windows-1250, for a book that is not Unicode or Windows-1252." },
});

/** The values that were given for some of a command's flags. */
export function given(values: Record<string, unknown>, flags: Flags): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([name]) => Object.hasOwn(flags, name)));
}

/** `given`, with the table that `--directions` names in place of its name. */
export async function jobOptions(values: Record<string, unknown>, flags: Flags): Promise<Record<string, unknown>> {
  const job = given(values, flags);
  if (job.directions) job.directions = (await import("../joe-kuo.js")).joeKuo;
  return job;
}
