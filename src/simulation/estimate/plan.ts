// Turns the options of `estimate` into a job.
import { PILOT_SAMPLES } from "../../engine/control-variates.js";
import { planSampling } from "../../engine/estimation.js";
import { MOST_HELD } from "../../engine/outputs/held.js";
import {
  ENOUGH_IN_TAIL,
  hasGrids,
  MAX_CONTROLS,
  type OutputsPlan,
  planOutputs,
  rangeField,
  tailProbability,
} from "../../engine/outputs/plan.js";
import { samplesIn } from "../../engine/partition.js";
import { needsValues } from "../../engine/quantiles/grid.js";
import { invalid, show, WasmonteError } from "../../errors.js";
import { copyData } from "../../expression/index.js";
import { clamp } from "../../numerics/basic.js";
import type { PlainSeed } from "../../random/seed.js";
import type { BlockSampler } from "../../samplers/core/sampler.js";
import { restoreSampler } from "../../samplers/distribution.js";
import { NamedDistribution } from "../../samplers/distributions/parts/distribution.js";
import { parseOptions } from "../../validation/parse.js";
import type { EstimateJob } from "./estimate-job.js";
import type { Formula, NamedFormula } from "./evaluator.js";
import type { SamplerSource } from "./inputs.js";
import { integrandOf, type IntegrandSpec } from "./integrand.js";
import { controlSchema, type EstimateOptions, estimateSchema } from "./options.js";
import { planRanking } from "./ranking/ranking-job.js";
import { splitInputs } from "./script-evaluator.js";

/** Errors of quantiles and histograms come from blocks of samples, and need a few. */
const FEWEST_FOR_GRIDS = 1024;
/** Samples that a run must be expected to see beyond a quantile. */
const FEWEST_IN_TAIL = 10;
const LARGEST_USUAL_PILOT = 65_536;

/** Collects the samplers as plain data, and notes the first field that cannot leave this thread. */
class Packer {
  localField: string | undefined;

  sampler(sampler: BlockSampler, field: string): SamplerSource {
    try {
      return sampler.toJSON();
    } catch (error) {
      if (!(error instanceof WasmonteError && error.code === "not-serializable")) throw error;
      this.localField ??= field;
      return sampler;
    }
  }

  samplers(samplers: Record<string, BlockSampler>, owner: string): Record<string, SamplerSource> {
    return mapValues(samplers, (sampler, name) => this.sampler(sampler, `${owner}.${name}`));
  }

  formula<T>(formula: T, field: string): T {
    if (typeof formula === "function") this.localField ??= field;
    return formula;
  }
}

function mapValues<A, B>(record: Readonly<Record<string, A>>, map: (value: A, name: string) => B): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}

function naturalControls(inputs: Record<string, BlockSampler>, volume: number): { formula: string; mean: number }[] {
  return Object.entries(inputs)
    .flatMap(([name, given]) =>
      given instanceof NamedDistribution && Number.isFinite(given.variance)
        ? { formula: name, mean: volume * given.mean }
        : [],
    )
    .slice(0, MAX_CONTROLS);
}

/** The samples of the pilot that plans the grids, or centres a self-normalised mean. */
function gridPilotSize(plan: OutputsPlan, outputs: number): number {
  const samples = samplesIn(plan.partition);
  if (!hasGrids(plan)) return plan.selfNormalized ? PILOT_SAMPLES : 0;
  if (samples < FEWEST_FOR_GRIDS)
    throw invalid("samples", samples, `at least ${FEWEST_FOR_GRIDS} for quantiles or a histogram`);
  if (!needsValues(plan) && !plan.selfNormalized) return PILOT_SAMPLES;
  const usual = clamp(Math.ceil(samples / 16), [PILOT_SAMPLES, LARGEST_USUAL_PILOT]);
  const held = outputs * (plan.scenarios ?? 1);
  // A proposal is there to reach the tail, so nothing follows from the level.
  const chances = plan.weighted ? [] : plan.levels.map(tailProbability);
  const thinnest = Math.max(FEWEST_IN_TAIL / samples, (ENOUGH_IN_TAIL * held) / MOST_HELD);
  const far = chances.findIndex((chance) => chance < thinnest);
  if (far >= 0) {
    const expected = `at least ${thinnest.toPrecision(2)} from 0 and 1 for these samples, without proposals`;
    throw invalid(`quantiles[${far}]`, plan.levels[far], expected);
  }
  return Math.max(
    Math.min(usual, Math.ceil(MOST_HELD / held)),
    ...chances.map((chance) => Math.ceil(ENOUGH_IN_TAIL / chance)),
  );
}

/** The parameters of each scenario. A name that only some scenarios know is likely to be a slip. */
function parameterSets({
  parameters = {},
  scenarios = [{}],
}: Pick<EstimateOptions, "parameters" | "scenarios">): Record<string, number>[] {
  return scenarios.map((own, i) => {
    const stray = Object.keys(own).find(
      (name) => !Object.hasOwn(parameters, name) && !scenarios.every((other) => Object.hasOwn(other, name)),
    );
    if (stray === undefined) return { ...parameters, ...own };
    const message = `scenarios[${i}] sets ${show(stray)}, which is neither in parameters nor in every scenario. Check its spelling, or add it to parameters.`;
    throw new WasmonteError("invalid-argument", message, { field: `scenarios[${i}]` });
  });
}

export function planEstimate(given: EstimateOptions, savedSeed: PlainSeed | undefined): EstimateJob {
  const options = parseOptions(estimateSchema, given);
  const { inputs = {}, box = {}, proposals = {}, copula, value, controlVariate } = options;
  const { script } = options;
  if (script === undefined) {
    if (value === undefined) throw invalid("value", value, "given, unless there is a script");
    if (options.data) throw invalid("data", options.data, "given only with a script");
    if (!options.inputs && !options.box) throw invalid("inputs", undefined, "given, unless there is a box");
  } else if (value !== undefined)
    throw invalid("value", value, "left out when there is a script, which has its own outputs");
  const clash = Object.keys(box).find((name) => Object.hasOwn(inputs, name) || copula);
  if (clash !== undefined) throw invalid("box", clash, "used without a copula, and named apart from the inputs");
  for (const [name, range] of Object.entries(box)) {
    if (!rangeField.accepts(range)) throw invalid(`box.${name}`, range, rangeField.info.expected);
  }
  const volume = Object.values(box).reduce((product, [low, high]) => product * (high - low), 1);
  if (!(volume > 0 && volume < Infinity)) throw invalid("box", volume, "of a volume that a double can hold");

  const samplers = {
    ...mapValues(inputs, (given, name) => restoreSampler(given, `inputs.${name}`)),
    ...mapValues(box, ([min, max]) => restoreSampler({ type: "uniform", min, max })),
  };
  const packer = new Packer();
  const lone = value !== undefined && typeof value !== "object";
  const ownControls = (typeof controlVariate === "boolean" ? [] : controlVariate).map((control, i) => {
    const { value: formula, mean } = parseOptions(controlSchema, control, `controlVariate[${i}]`);
    return { formula: packer.formula(formula, `controlVariate[${i}].value`), mean };
  });
  const formulasOf = (list: { formula: Formula }[]): NamedFormula[] =>
    list.map(({ formula }, i) => ({ name: `${i}`, field: `controlVariate[${i}].value`, formula }));
  const { variables, drawn } =
    script === undefined
      ? { variables: samplers, drawn: {} }
      : splitInputs(script, formulasOf(ownControls), samplers, options);
  const controls = controlVariate === true ? naturalControls(variables, volume) : ownControls;
  if (script !== undefined && controlVariate === true && controls.length === 0) {
    throw invalid(
      "controlVariate",
      true,
      'a list such as [{ value: "n", mean: 30 }], as the script reads no input as a variable',
    );
  }
  const integrand: IntegrandSpec = {
    inputs: packer.samplers(variables, "inputs"),
    script:
      script === undefined
        ? undefined
        : { text: script, data: copyData(options.data), samplers: packer.samplers(drawn, "inputs") },
    copula: copula && packer.sampler(restoreSampler(copula, "copula"), "copula"),
    proposals: packer.samplers(
      mapValues(proposals, (given, name) => restoreSampler(given, `proposals.${name}`)),
      "proposals",
    ),
    outputs: Object.entries(lone ? { value } : (value ?? {})).map(([name, formula]) => {
      const field = lone ? "value" : `value.${name}`;
      return { name, field, formula: packer.formula(formula, field) };
    }),
    controls: formulasOf(controls),
    scenarios: parameterSets(options),
    byInversion: options.sampling !== "pseudo",
  };

  const { dimension, cost, width } = integrandOf(integrand);
  const drawing = { ...options, normals: "ziggurat" as const, seed: options.seed ?? savedSeed };
  const { streams, design } = planSampling(drawing, options.samples, "incremental", dimension);
  const statistics = planOutputs(options, {
    partition: design.partition,
    sampleCost: cost,
    scenarios: options.scenarios?.length,
    controlMeans: controls.map(({ mean }) => mean),
    controlPilotSize: PILOT_SAMPLES,
    paired: options.sampling === "antithetic",
    weighted: options.proposals !== undefined,
    selfNormalized: options.selfNormalized && options.proposals !== undefined,
    scale: volume,
  });
  statistics.gridPilotSize = gridPilotSize(statistics, width);
  const run = { outputs: Math.max(integrand.outputs.length, 1), cost, openEnded: options.tolerance !== undefined };
  const ranking = options.rankInputs && planRanking(options.rankInputs, { design, integrand }, run);
  return { streams, design, statistics, integrand, ranking, localField: packer.localField };
}
