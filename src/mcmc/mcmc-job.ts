// The job of running Markov chains. In each round, chunk k moves chain k on by a bounded number of steps. A chain's
// state holds its generator, so all its steps come from stream k.
import type { JobDefinition, Round } from "../executors/job.js";
import { type StreamPlan, streamOpener } from "../random/job-streams.js";
import type { PlainSeed } from "../random/seed.js";
import { restoreSampler } from "../samplers/distribution.js";
import type { Estimate, Warning } from "../statistics/estimate.js";
import { phasesOf } from "./adaptation.js";
import { DataLogDensity } from "./data-density.js";
import type { ChainEstimate } from "./diagnostics.js";
import { METHODS, temperaturesOf } from "./methods.js";
import type { ChainSettings } from "./options.js";
import { estimateOutputs } from "./outputs.js";
import { ChainRunner, type ChainState, type StepRange } from "./runner.js";
import { cliffsBeyond } from "./target.js";
import { eachWalker, WALKER } from "./walker.js";

export interface McmcJob {
  settings: ChainSettings;
  streams: StreamPlan;
}

/** Its own `value`, `stdError` and `interval` are those of the first output. */
export interface McmcResult extends Estimate {
  /** The mean of each output: by default the coordinates, by their own names or as `x`, or `x1`, `x2`, … */
  outputs: Record<string, ChainEstimate>;
  /** The kept points, one after another, and chain after chain. */
  values: Float64Array;
  shape: [chains: number, draws: number, dimension: number];
  /** The coordinates of a point in order, if `start` named them. */
  names?: string[];
  /** The share of steps after the burn-in that were accepted, for a method that can reject. */
  acceptance?: number;
  /** For `"tempering"`: the share of exchanges accepted between each temperature and the next. */
  swapAcceptance?: number[];
  seed: PlainSeed;
  /** The warnings of all outputs, of the proposal and of the target. */
  warnings: Warning[];
}

export interface ChainsInput extends StepRange {
  /** Missing in the first round. */
  states?: ChainState[];
}

type Part = ReturnType<ChainRunner["advance"]> & { milliseconds: number };

export interface ChainsTotal {
  states: ChainState[];
  /** It is carried from round to round, and never goes to a worker. */
  values: Float64Array;
  /** The time of this round's slowest chain, if the target is a JavaScript function. */
  milliseconds?: number;
}

/** A chunk's guessed time. The guess depends on the job alone. */
const CHUNK_NANOSECONDS = 40e6;
const EVALUATION_NANOSECONDS = 30;
const FUNCTION_NANOSECONDS = 10_000;
/** A function's cost is unknown, so the clock cuts its rounds to about this long. That lets timers and signals in. */
const PIECE_MILLISECONDS = 8;
const MOST_PIECE_GROWTH = 8;
/** For one operation on one row of data. */
const LANE_NANOSECONDS = 0.7;

/** A job has many rounds, and should parse its formulas and copy its data in once on each thread. */
const runners = /* @__PURE__ */ new WeakMap<ChainSettings, ChainRunner>();

export function runnerOf(settings: ChainSettings): ChainRunner {
  if (!runners.has(settings)) {
    runners.set(
      settings,
      new ChainRunner(settings, settings.proposal && restoreSampler(settings.proposal, "proposal")),
    );
  }
  return runners.get(settings)!;
}

export function roundFrom(
  settings: ChainSettings,
  from: number,
  states?: ChainState[],
): Round<ChainsInput> | undefined {
  const stage = phasesOf(settings).find(({ end }) => end > from);
  if (!stage) return undefined;
  const { starts, pdf, logPdf = pdf ?? "" } = settings;
  const dimension = starts[0].length;
  const walkers = temperaturesOf(settings).length;
  const { logDensity } = runnerOf(settings).target;
  const overData = logDensity instanceof DataLogDensity ? LANE_NANOSECONDS * logDensity.work : 0;
  // An expression takes about a nanosecond for each character.
  const evaluation =
    typeof logPdf === "string"
      ? EVALUATION_NANOSECONDS + 3 * dimension + logPdf.length + overData
      : FUNCTION_NANOSECONDS;
  const stepCost = METHODS[stage.method].evaluations(dimension, walkers) * evaluation + walkers * dimension * dimension;
  const to = Math.min(stage.end, from + Math.ceil(CHUNK_NANOSECONDS / stepCost));
  return {
    input: { stage, from, to, ...(states && { states }) },
    chunks: starts.length,
    chunkCost: (to - from) * stepCost,
  };
}

function functionField({ pdf, logPdf }: ChainSettings): string | undefined {
  return typeof pdf === "function" ? "pdf" : typeof logPdf === "function" ? "logPdf" : undefined;
}

/** The first `steps` of a round. Where it is cut changes no draw. */
function shortened({ input, chunks }: Round<ChainsInput>, steps: number, plannedEnd = input.to): Round<ChainsInput> {
  const to = Math.min(plannedEnd, input.from + Math.ceil(steps));
  return { input: { ...input, to, plannedEnd }, chunks, chunkCost: 1e6 * PIECE_MILLISECONDS };
}

function roundAfter(
  settings: ChainSettings,
  input: ChainsInput,
  { states, milliseconds }: ChainsTotal,
): Round<ChainsInput> | undefined {
  const { from, to, plannedEnd } = input;
  const next = roundFrom(settings, to, states);
  if (!next || plannedEnd === undefined) return next;
  const steps = (to - from) * Math.min(MOST_PIECE_GROWTH, PIECE_MILLISECONDS / milliseconds!);
  return shortened(next, steps, to < plannedEnd ? plannedEnd : undefined);
}

function resultOf({ settings, streams }: McmcJob, { states, values }: ChainsTotal): McmcResult {
  const { starts, draws, thin, method } = settings;
  const dimension = starts[0].length;
  const walkers = states.map((state) => eachWalker(state.walkers, dimension));
  const rate = (k: number, counter: number): number =>
    walkers.reduce((sum, ladder) => sum + ladder[k][counter], 0) / (starts.length * draws * thin);
  const swapAcceptance = walkers[0].slice(1).map((_, k) => rate(k, WALKER.swapped));
  const { target, transition } = runnerOf(settings);
  const outputs = estimateOutputs(settings, values);
  const [{ value, stdError, interval }] = Object.values(outputs);
  return {
    value,
    stdError,
    interval,
    outputs,
    values,
    shape: [starts.length, draws, dimension],
    ...(settings.names && { names: settings.names }),
    ...(METHODS[method].rejects && { acceptance: rate(0, WALKER.accepted) }),
    ...(swapAcceptance.length > 0 && { swapAcceptance }),
    seed: streams.seed,
    warnings: [
      ...Object.values(outputs).flatMap(({ warnings }) => warnings),
      ...(transition.proposal?.tailWarnings(3) ?? []),
      ...cliffsBeyond(target, values),
    ],
  };
}

export const mcmcDefinition: JobDefinition<McmcJob, ChainsInput, Part, ChainsTotal, McmcResult> = {
  name: "mcmc",

  firstRound({ settings }) {
    const round = roundFrom(settings, 0)!;
    return functionField(settings) ? shortened(round, 1) : round;
  },

  prepare({ settings, streams }, { states, ...range }) {
    const runner = runnerOf(settings);
    const openStream = states ? undefined : streamOpener(streams);
    return (chain) => {
      const start = performance.now();
      const moved = runner.advance(states?.[chain] ?? runner.begin(settings.starts[chain], openStream!(chain)), range);
      return { ...moved, milliseconds: performance.now() - start };
    };
  },

  emptyTotal: ({ settings: { starts, draws } }) => ({
    states: [],
    values: new Float64Array(starts.length * draws * starts[0].length),
  }),

  merge(total, { state, draws, milliseconds }, chain, { settings }, { from, plannedEnd }) {
    const kept = Math.floor(Math.max(0, from - settings.burnIn) / settings.thin);
    total.values.set(draws, (chain * settings.draws + kept) * settings.starts[0].length);
    total.states[chain] = state;
    if (plannedEnd !== undefined) total.milliseconds = Math.max(total.milliseconds ?? 0, milliseconds);
    return total;
  },

  localField: ({ settings }) => functionField(settings),

  finish(job, input, total) {
    const next = roundAfter(job.settings, input, total);
    return next ? { next, total: { states: [], values: total.values } } : { result: resultOf(job, total) };
  },
};
