import * as v from "valibot";
import { invalid } from "../../errors.js";
import { kernel } from "../../kernel/kernel.js";
import { clamp } from "../../numerics/basic.js";
import { exp } from "../../numerics/elementary.js";
import { fromLower, fromUpper } from "../../numerics/tails.js";
import { whole } from "../../validation/fields.js";
import { defineCount } from "./parts/counts.js";
import type { Bounds, Definition } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";

export const hypergeometricSchema = v.strictObject({
  /** The number of items, from 1 to 1e9. */
  population: whole({ min: 1, max: 1e9 }),
  /** How many of them are successes. */
  successes: whole({ min: 0, max: 1e9 }),
  /** How many of them are drawn. */
  draws: whole({ min: 0, max: 1e9 }),
  ...methodFields,
});

export type HypergeometricOptions = v.InferInput<typeof hypergeometricSchema>;

function defineHypergeometric(population: number, successes: number, draws: number): Definition {
  const spare = population - successes - draws;
  const support: Bounds = [Math.max(0, -spare), Math.min(successes, draws)];
  const logPdf = (k: number): number => kernel().wasm.hypergeometricLogMass(k, population, successes, draws);
  /** The mass at k + 1 over that at k. */
  const ratio = (k: number): number => ((successes - k) * (draws - k)) / ((k + 1) * (spare + k + 1));
  /** The sum of the masses from `start` on, away from the mode. */
  const tail = (start: number, step: number): number => {
    let sum = 0;
    for (let k = start, term = 1; term > 1e-18 * sum; k += step) {
      sum += term;
      term *= step > 0 ? ratio(k) : 1 / ratio(k - 1);
    }
    return Math.min(1, sum * exp(logPdf(start)));
  };
  const mean = (draws * successes) / population;
  const mode = clamp(Math.floor(((draws + 1) * (successes + 1)) / (population + 2)), support);
  return defineCount({
    support,
    logPdf,
    mode,
    tails: (k) => (k < mode ? fromLower(tail(k, -1)) : fromUpper(tail(k + 1, 1))),
    moments: {
      mean,
      variance: (mean * ((population - successes) / population) * (population - draws)) / Math.max(population - 1, 1),
    },
    draw: ({ wasm }, stream, out, count) => wasm.fillHypergeometric(stream, out, count, population, successes, draws),
  });
}

/** The number of successes among items that are drawn without replacement. */
export function hypergeometric(options: HypergeometricOptions): Distribution {
  return createDistribution("hypergeometric", hypergeometricSchema, options, ({ population, successes, draws }) => {
    for (const [name, value] of Object.entries({ successes, draws })) {
      if (value > population)
        throw invalid(`hypergeometric.${name}`, value, `at most population, which is ${population}`);
    }
    return defineHypergeometric(population, successes, draws);
  });
}
