import { describe } from "wasmonte";
import { type Input, SEED } from "./input.js";

const WORDING: Record<string, Partial<Input>> = {
  seed: SEED,
  paths: { placeholder: "100,000" },
  sampling: {
    captions: {
      pseudo: "Random",
      antithetic: "Antithetic",
      stratified: "Stratified",
      "latin-hypercube": "Latin hypercube",
      "moment-matched": "Moment-matched",
      sobol: "Sobol'",
      halton: "Halton",
    },
  },
  tolerance: { label: "Stop at a std. error of" },
  steps: { label: "Time steps", placeholder: "automatic" },
  greeks: { placeholder: "such as delta, vega", wide: true },
  sensitivities: { label: "All sensitivities", kinds: ["boolean"], default: false },
  measureBias: { label: "Measure the bias", default: false },
  normals: { label: "Normals by" },
  construction: { label: "Path construction" },
  driftShift: { label: "Drift shift (std. devs.)" },
};

/** Options of a job, in the order given, worded for a form. `estimate` shares some of those of `price`. */
export function jobOptions(...names: string[]): Input[] {
  const { pricingOptions } = describe();
  return names.flatMap((name) =>
    pricingOptions.filter((option) => option.name === name).map((option) => ({ ...option, ...WORDING[name] })),
  );
}

export function rare(inputs: Input[]): Input[] {
  return inputs.map((input) => ({ ...input, rare: true }));
}
