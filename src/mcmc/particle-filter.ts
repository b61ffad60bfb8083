// The bootstrap filter (Gordon, Salmond and Smith 1993). Independent replications give its errors.
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { type Rng, streamOf } from "../random/rng.js";
import { drawMany } from "../samplers/core/draw-many.js";
import { momentsOf } from "../statistics/moments.js";
import { whole } from "../validation/fields.js";
import { parseOptions } from "../validation/parse.js";
import { type FilterRun, type ParticleFilterResult, poolRuns } from "./filter-result.js";
import { type StateSpace, stateSpaceFields, stateSpaceOf } from "./state-space.js";
import { normaliseWeights } from "./weights.js";

/** Resampling adds noise, so it waits until the particles are worth less than this share of their number. */
const RESAMPLE_BELOW = 0.5;
const MOST_RECORDED = 1e7;

const schema = v.strictObject({
  ...stateSpaceFields,
  /** The particles of each replication, from 2 to 1e6. Default: 2,000. */
  particles: v.optional(whole({ min: 2, max: 1e6 }), 2000),
  /** Independent runs of the filter, from 2 to 1,000, whose spread gives the errors. Default: 10. */
  replications: v.optional(whole({ min: 2, max: 1000 }), 10),
});

export type ParticleFilterOptions = v.InferInput<typeof schema>;

function weightedMoments(kernel: Kernel, values: Address, weights: Address, count: number): [number, number] {
  const { wasm } = kernel;
  const work = kernel.allocate(count);
  wasm.multiplyBlock(values, weights, work, count);
  const { mean } = momentsOf(kernel, work, count);
  wasm.affineBlock(values, work, count, 1, -mean);
  wasm.multiplyBlock(work, work, work, count);
  wasm.multiplyBlock(work, weights, work, count);
  return [mean, momentsOf(kernel, work, count).mean];
}

function resample(kernel: Kernel, rng: Rng, states: Address[], weights: Address, count: number): void {
  const [parents, copy] = [kernel.allocate(count), kernel.allocate(count)];
  kernel.wasm.resampleSystematic(weights, parents, count, rng.next());
  for (const state of states) {
    kernel.view(copy, count).set(kernel.view(state, count));
    kernel.view(state, count).set(kernel.view(parents, count));
    kernel.wasm.lookUpValues(copy, state, count);
  }
}

function likelihoodError(logMean: number, t: number): WasmonteError {
  const message =
    logMean === -Infinity
      ? `No particle can explain the observations at t = ${t}. Check the model, or use more particles.`
      : `logLikelihood is infinite or not a number for some particle at t = ${t}. Check its definition.`;
  return new WasmonteError("not-finite", message, { field: "logLikelihood" });
}

function runFilter(kernel: Kernel, rng: Rng, model: StateSpace, count: number): FilterRun {
  const { names, noises, series } = model;
  const { length } = series[0];
  const [means, variances] = [0, 1].map(() => names.map(() => new Float64Array(length)));
  const [effectiveSampleSizes, logLikelihoods] = [0, 1].map(() => new Float64Array(length));
  const states = names.map(() => kernel.filled(count, 0));
  // The weights that these stand for have a mean of 1 at the start of each step.
  const logWeights = kernel.filled(count, 0);

  function step(t: number): void {
    const time = { scalar: t };
    const shocks = noises.map(() => kernel.allocate(count));
    noises.forEach((noise, i) => drawMany(noise, kernel, streamOf(rng), shocks[i], count));
    (t === 0 ? model.initial : model.transition).evaluateBlock(kernel, [...states, ...shocks, time], states, count);

    const weights = kernel.allocate(count);
    if (series.every((each) => each[t] !== null)) {
      const observed = series.map((each) => ({ scalar: each[t]! }));
      model.logLikelihood.evaluateBlock(kernel, [...states, ...observed, time], [weights], count);
      kernel.wasm.addScaledBlock(weights, logWeights, count, 1);
    }
    const { logMean, effectiveSampleSize } = normaliseWeights(kernel, logWeights, weights, count);
    states.forEach((state, i) => {
      if (!Number.isFinite(momentsOf(kernel, state, count).squares)) {
        const field = `${t === 0 ? "initial" : "transition"}.${names[i]}`;
        const message = `${field} is not a number, or too large, for some particle at t = ${t}. Check its definition.`;
        throw new WasmonteError("not-finite", message, { field });
      }
      [means[i][t], variances[i][t]] = weightedMoments(kernel, state, weights, count);
    });
    if (!Number.isFinite(logMean)) throw likelihoodError(logMean, t);
    logLikelihoods[t] = (logLikelihoods[t - 1] ?? 0) + logMean;
    effectiveSampleSizes[t] = effectiveSampleSize;

    if (effectiveSampleSize >= RESAMPLE_BELOW * count) {
      kernel.wasm.affineBlock(logWeights, logWeights, count, 1, -logMean);
    } else {
      resample(kernel, rng, states, weights, count);
      kernel.view(logWeights, count).fill(0);
    }
  }

  for (let t = 0; t < length; t++) withKernel(() => step(t));
  return { means, variances, effectiveSampleSizes, logLikelihoods };
}

/** Follows the hidden variables of a state-space model through a series of observations, on the calling thread. */
export function particleFilter(rng: Rng, options: ParticleFilterOptions): ParticleFilterResult {
  const { particles, replications, ...fields } = parseOptions(schema, options);
  const model = stateSpaceOf(fields);
  const longest = Math.floor(MOST_RECORDED / (replications * model.names.length));
  if (model.series[0].length > longest) {
    throw invalid(
      "observations",
      model.series[0].length,
      `at most ${longest} long, for so many replications`,
      "limit-exceeded",
    );
  }
  const runs = Array.from({ length: replications }, () =>
    withKernel((kernel) => runFilter(kernel, rng, model, particles)),
  );
  return poolRuns(runs, model.names);
}
