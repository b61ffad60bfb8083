// Measures what a price's standard error leaves out, on paths of its own: the price keeps its bits.
import { pilotRunner } from "../../engine/blocks.js";
import { PILOT_STREAMS, pilotStream } from "../../engine/estimation.js";
import { samplesIn } from "../../engine/partition.js";
import { WasmonteError } from "../../errors.js";
import type { Address } from "../../kernel/address.js";
import { filledRows, LANES } from "../../kernel/rows.js";
import { clamp } from "../../numerics/basic.js";
import { streamOpener } from "../../random/job-streams.js";
import type { Rng } from "../../random/rng.js";
import { mergeMoments, type Moments, momentsOf, NO_MOMENTS, summarize } from "../../statistics/moments.js";
import { dualityGaps } from "../exercise/duality.js";
import { extrapolation, extrapolationError, weightedValue } from "../exercise/payoff.js";
import type { Policy } from "../exercise/policy.js";
import type { SimulatedBlock } from "../exercise/scenes.js";
import type { Side } from "../products/product.js";
import type { BiasSamples } from "./bias-report.js";
import { coarsenDraws, refinedGrid } from "./coupled-paths.js";
import { driftShifter } from "./drift-shift.js";
import type { BookJob } from "./plan-book.js";
import { type Terms, type Valuation, valuationOf } from "./valuation.js";

/** The first pilot streams fit the controls, fit the policy, and try it. */
const FIRST_STREAM = 3;
/** For each trade. Each has a stream. */
export const BIAS_CHUNKS = PILOT_STREAMS - FIRST_STREAM;
/** Each step is cut into the first of these that the model has room for. */
const REFINEMENTS = [8, 4, 2];
/** Paths are counted as no more than this, which a tolerance's maximum far exceeds. */
const MOST_PATHS = 1 << 20;

export function mergeBias(total: BiasSamples = {}, part: BiasSamples): BiasSamples {
  for (const name of ["step", "holder", "issuer"] as const) {
    if (part[name]) total[name] = mergeMoments(total[name] ?? NO_MOMENTS, part[name]);
  }
  return total;
}

function refine(
  terms: Terms,
  times: readonly number[],
  policies: readonly Policy[] | undefined,
  choices = REFINEMENTS,
): { fine: Valuation; pieces: number } {
  const [pieces, ...fewer] = choices;
  try {
    return { pieces, fine: valuationOf(terms, policies, refinedGrid(times, pieces)) };
  } catch (error) {
    if (!(error instanceof WasmonteError) || error.code !== "limit-exceeded") throw error;
    if (fewer.length > 0) return refine(terms, times, policies, fewer);
    const message = `measureBias needs paths of twice the ${times.length} steps, which are too long. ${error.message}`;
    throw new WasmonteError("limit-exceeded", message, { field: "measureBias" });
  }
}

function valueOn({ payoff }: Valuation, { paths, draws, uniforms }: SimulatedBlock): Address {
  return payoff.hedgedValue?.(paths, uniforms, draws) ?? payoff.value(paths, uniforms);
}

interface Chunk {
  job: BookJob;
  valuation: Valuation;
  policies: readonly Policy[] | undefined;
  rng: Rng;
  /** The paths of the price. */
  paths: number;
}

function stepSamples({ job, valuation, policies, rng, paths }: Chunk): Moments | undefined {
  const { terms, layout, exercise, market, scheme } = valuation;
  if (policies?.[0].endsToday) return summarize([0, 0]);
  const dateError = exercise && policies ? extrapolationError(exercise, market, policies) : [];
  if (layout.times.length === 0 || (!scheme.biased && dateError.length === 0)) return undefined;
  const { fine, pieces } = scheme.biased ? refine(terms, layout.times, policies) : { fine: valuation, pieces: 1 };
  const shifter = terms.driftShift ? driftShifter(fine.layout, terms.driftShift as number) : undefined;
  const count = valuation.exact ? 2 : Math.max(Math.ceil(paths / 4 / BIAS_CHUNKS), LANES);

  let moments = NO_MOMENTS;
  pilotRunner(job.estimation, fine.layout)(rng, count, (kernel, plain) => {
    const { wasm } = kernel;
    const { draws, weights } = shifter?.(kernel, plain) ?? { draws: plain };
    const source = valuation.simulate(
      kernel,
      pieces > 1 ? coarsenDraws(kernel, draws, layout, scheme.layout.uniforms, pieces) : draws,
    );
    const samples =
      dateError.length > 0
        ? weightedValue(dateError, source.paths, source.uniforms, { draws: source.draws })
        : filledRows(kernel, 1, 0);
    if (pieces > 1) {
      // The fine paths keep this share of the bias.
      const kept = 1 / (scheme.weakOrder === 2 ? pieces * pieces : pieces);
      const scale = 1 / (1 - kept);
      wasm.addScaledBlock(valueOn(valuation, source), samples, draws.count, scale);
      wasm.addScaledBlock(valueOn(fine, fine.simulate(kernel, draws)), samples, draws.count, -scale);
    }
    if (weights) wasm.multiplyBlock(samples, weights, samples, draws.count);
    moments = mergeMoments(moments, momentsOf(kernel, samples, draws.count));
  });
  return moments;
}

function gapSamples({ job, valuation, policies, rng, paths }: Chunk, side: Side): Moments | undefined {
  const { exercise, market, layout, scheme, simulate } = valuation;
  if (!exercise?.dates.some((date) => date.side === side)) return undefined;
  if (!policies) return summarize([0, 0]);
  // An extrapolation multiplies the loss of its finest policy by that policy's weight.
  const [{ strategy, weight }] = extrapolation(exercise, market, policies);
  const runPilot = pilotRunner(job.estimation, layout);
  const nested = {
    layout,
    simulate,
    modelUniforms: scheme.layout.uniforms,
    // Many dates cost more, and leave the hedge less noise.
    innerPaths: exercise.dates.length > 32 ? 64 : LANES,
    draw: runPilot.bind(undefined, rng),
  };
  const outerPaths = Math.ceil(Math.max(Math.sqrt(paths) * (exercise.dates.length > 32 ? 1 : 4), 128) / BIAS_CHUNKS);
  return summarize(dualityGaps(strategy, nested, side, clamp(outerPaths, [2, LANES])).map((gap) => weight * gap));
}

/** The paths of the price, by which the measurements are sized. */
export function biasPaths({ estimation }: BookJob): number {
  return Math.min(samplesIn(estimation.partition), MOST_PATHS);
}

/** One of a trade's `BIAS_CHUNKS`. */
export function measureBias(
  job: BookJob,
  row: number,
  policies: readonly Policy[] | undefined,
  index: number,
): BiasSamples {
  const { partition } = job.estimation;
  const chunk: Chunk = {
    job,
    policies,
    valuation: valuationOf({ ...job.rows[row].terms!, greeks: undefined }, policies),
    rng: streamOpener(job.streams)(pilotStream(partition, FIRST_STREAM + index)),
    paths: biasPaths(job),
  };
  return { step: stepSamples(chunk), holder: gapSamples(chunk, "holder"), issuer: gapSamples(chunk, "issuer") };
}
