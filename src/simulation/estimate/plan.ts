// Turns the options of `estimate` into a job.
import { planEstimation } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import { invalid, WasmonteError } from "../../errors.js";
import type { PlainSeed } from "../../random/seed.js";
import type { BlockSampler } from "../../samplers/core/sampler.js";
import { restoreSampler } from "../../samplers/distribution.js";
import { NamedDistribution } from "../../samplers/distributions/parts/distribution.js";
import { parseOptions } from "../../validation/parse.js";
import type { LawSource } from "./inputs.js";
import { integrandOf, type IntegrandSpec } from "./integrand.js";
import { controlSchema, type EstimateOptions, estimateSchema, histogramSchema, rangeField } from "./options.js";
import type { EstimateJob } from "./pilot.js";

/** Nanoseconds for each variable and each output, roughly. */
const COST = 5;
const MAX_NATURAL_CONTROLS = 16;
/** Errors of quantiles and histograms come from blocks of samples, and need a few. */
const FEWEST_SUMMED = 1024;
/** Samples that a pilot or a run with a tolerance should see beyond a quantile, and that any run must. */
const PILOT_IN_TAIL = 40;
const FEWEST_IN_TAIL = 10;
const USUAL_PILOT = { least: 4096, most: 65_536 };
/** Values that a pilot holds at once, over all outputs: 128 MB. */
const LARGEST_PILOT = 1 << 24;

/** Collects the samplers as plain data, and notes the first field that cannot leave this thread. */
class Packer {
  localField: string | undefined;

  law(sampler: BlockSampler, field: string): LawSource {
    try {
      return sampler.toJSON();
    } catch (error) {
      if (!(error instanceof WasmonteError && error.code === "not-serializable")) throw error;
      this.localField ??= field;
      return sampler;
    }
  }

  laws(samplers: Record<string, BlockSampler>, owner: string): Record<string, LawSource> {
    return mapValues(samplers, (sampler, name) => this.law(sampler, `${owner}.${name}`));
  }

  formula<T>(formula: T, field: string): T {
    if (typeof formula === "function") this.localField ??= field;
    return formula;
  }
}

function mapValues<A, B>(record: Readonly<Record<string, A>>, map: (value: A, name: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

function naturalControls(inputs: Record<string, BlockSampler>, volume: number): IntegrandSpec["controls"] {
  return Object.entries(inputs)
    .flatMap(([name, law]) =>
      law instanceof NamedDistribution && Number.isFinite(law.variance)
        ? { formula: name, mean: volume * law.mean }
        : [],
    )
    .slice(0, MAX_NATURAL_CONTROLS);
}

function chanceOf(level: number): number {
  return Math.min(level, 1 - level);
}

function pilotSize(
  { levels, histogram, selfNormalized, integrand }: Omit<EstimateJob, "pilotSize">,
  samples: number,
): number {
  const summed = levels.length > 0 || histogram !== undefined;
  if (!summed) return selfNormalized ? USUAL_PILOT.least : 0;
  if (samples < FEWEST_SUMMED)
    throw invalid("samples", samples, `at least ${FEWEST_SUMMED} for quantiles or a histogram`);
  const usual = Math.min(Math.max(Math.ceil(samples / 16), USUAL_PILOT.least), USUAL_PILOT.most);
  // A proposal is there to reach the tail, so nothing follows from the level.
  if (Object.keys(integrand.proposals).length > 0) return usual;

  const thinnest = Math.max(FEWEST_IN_TAIL / samples, (PILOT_IN_TAIL * integrand.outputs.length) / LARGEST_PILOT);
  const chances = levels.map(chanceOf);
  const far = chances.findIndex((chance) => chance < thinnest);
  if (far >= 0) {
    throw invalid(
      `quantiles[${far}]`,
      levels[far],
      `at least ${thinnest.toPrecision(2)} from 0 and 1 for these samples, without proposals`,
    );
  }
  return Math.max(usual, ...chances.map((chance) => Math.ceil(PILOT_IN_TAIL / chance)));
}

export function planEstimate(given: EstimateOptions, savedSeed: PlainSeed | undefined): EstimateJob {
  const options = parseOptions(estimateSchema, given);
  const { inputs = {}, box = {}, proposals = {}, copula, value, controlVariate } = options;
  if (!options.inputs && !options.box) throw invalid("inputs", undefined, "given, unless there is a box");
  const clash = Object.keys(box).find((name) => Object.hasOwn(inputs, name) || copula);
  if (clash !== undefined) throw invalid("box", clash, "used without a copula, and named apart from the inputs");
  for (const [name, range] of Object.entries(box)) {
    if (!rangeField.accepts(range)) throw invalid(`box.${name}`, range, rangeField.info.expected);
  }
  const volume = Object.values(box).reduce((product, [low, high]) => product * (high - low), 1);
  if (!(volume > 0 && volume < Infinity)) throw invalid("box", volume, "of a volume that a double can hold");

  const samplers = {
    ...mapValues(inputs, (law, name) => restoreSampler(law, `inputs.${name}`)),
    ...mapValues(box, ([min, max]) => restoreSampler({ type: "uniform", min, max })),
  };
  const packer = new Packer();
  const lone = typeof value !== "object";
  const ownControls = (typeof controlVariate === "boolean" ? [] : controlVariate).map((control, i) => {
    const { value: formula, mean } = parseOptions(controlSchema, control, `controlVariate[${i}]`);
    return { formula: packer.formula(formula, `controlVariate[${i}].value`), mean };
  });
  const integrand: IntegrandSpec = {
    inputs: packer.laws(samplers, "inputs"),
    copula: copula && packer.law(restoreSampler(copula, "copula"), "copula"),
    proposals: packer.laws(
      mapValues(proposals, (law, name) => restoreSampler(law, `proposals.${name}`)),
      "proposals",
    ),
    outputs: Object.entries(lone ? { value } : value).map(([name, formula]) => {
      const field = lone ? "value" : `value.${name}`;
      return { name, field, formula: packer.formula(formula, field) };
    }),
    controls: controlVariate === true ? naturalControls(samplers, volume) : ownControls,
    parameters: options.parameters && { ...options.parameters },
    volume,
    byInversion: options.sampling !== "pseudo",
  };

  const { variables } = integrandOf(integrand);
  const judged = integrand.outputs.length;
  const levels = [...(options.quantiles ?? [])];
  const fewest = Math.max(
    0,
    ...levels.map((level) => (options.proposals ? FEWEST_SUMMED : PILOT_IN_TAIL / chanceOf(level))),
  );
  const group = {
    estimands: [{ outputs: judged + (options.proposals ? 2 + judged : 0), judged, fewest }],
    dimension: variables,
    cost: COST * (variables + judged),
    controlled: integrand.controls.length > 0,
  };
  const job = {
    ...planEstimation(
      { ...options, normals: "ziggurat", seed: options.seed ?? savedSeed },
      options.samples,
      "incremental",
      [group],
    ),
    integrand,
    selfNormalized: options.selfNormalized && options.proposals !== undefined,
    levels,
    histogram: options.histogram && parseOptions(histogramSchema, options.histogram, "histogram"),
    localField: packer.localField,
  };
  return { ...job, pilotSize: pilotSize(job, samplesIn(job.estimation.partition)) };
}
