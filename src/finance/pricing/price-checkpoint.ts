// The checkpoint of `price` and `priceBook`. Exercise policies are large and can be fitted again, so they are not stored.
import {
  estimationOfVersion1,
  restoreEstimation,
  type SavedEstimation,
  saveEstimation,
} from "../../engine/estimation-checkpoint.js";
import type { EstimationInput, EstimationState } from "../../engine/estimation-job.js";
import { restorePartition, type SavedPartition, savePartition } from "../../engine/saved-means.js";
import {
  studyIdentity,
  VERSION_1_SAMPLING_OPTIONS,
  type Version1Input,
  type Version1Study,
  type Version1StudyTotal,
} from "../../engine/version-1.js";
import { type CheckpointForm, type Version1, VERSION_1_STREAM_OPTIONS } from "../../executors/checkpoint-form.js";
import type { SequenceInput } from "../../executors/in-sequence.js";
import type { BiasSamples } from "./bias-report.js";
import type { BookJob } from "./plan-book.js";
import { biasRound, type FittedTrades, policyDefinition } from "./policy-job.js";
import { priceDefinition } from "./price-job.js";
import type { TradeError } from "./results.js";
import { version1Spec } from "./version-1-specs.js";

/** What fitting a trade's policy showed. */
interface SavedFit {
  row: number;
  /** Its price and Greeks, if it is exercised today. */
  exact?: Float64Array;
  /** What exercise pays today. */
  floor?: number;
  /** With `measureBias`: the moments of what has been measured, or why it could not be. */
  bias?: BiasSamples;
  error?: TradeError;
}

/** While policies are fitted there is only the partition; then the chunks of bias that are done; and last the estimation. */
type SavedBook = { fits: SavedFit[] } & (
  { partition: SavedPartition; biasChunks?: number } | { estimation: SavedEstimation }
);

type OldBook = Version1<{ study: Version1Study; members: number[][] }, Version1Input<object>, Version1StudyTotal>;

interface OldTerms {
  model?: unknown;
  product?: unknown;
  controlVariate?: boolean | { product: unknown; mean: number }[];
  steps?: number;
  driftShift?: number | "auto";
  greeks?: string[];
  greekMethod?: string;
}

function saveFits(fitted: FittedTrades): SavedFit[] {
  return Object.entries(fitted).map(([row, { exact, floor, bias, error }]) => ({
    row: Number(row),
    exact,
    floor,
    bias,
    error,
  }));
}

function oldIdentity(
  { rows, estimation, totalled }: BookJob,
  { cut }: OldBook,
  [request, ...trades]: readonly OldTerms[],
  shift?: number,
): object {
  const { steps, greeks, greekMethod = "auto" } = request;
  const simulated = new Set(cut.members.flat());
  const oldRows = rows.map(({ id, quantity, terms, exact }, row) => {
    // A trade that was refused had no terms, and one that was not simulated was refused or exact.
    if (!simulated.has(row) && !exact) return { id };
    const { model, product, controlVariate = request.controlVariate ?? false } = trades[row] ?? request;
    const controls = Array.isArray(controlVariate)
      ? controlVariate.map(({ product, mean }) => ({ product: version1Spec(product), mean }))
      : controlVariate;
    const contract = { model: version1Spec(model), product: version1Spec(product), controlVariate: controls };
    return {
      id,
      quantity,
      terms: {
        ...contract,
        steps,
        driftShift: shift ?? terms?.driftShift,
        greeks: greeks && [...new Set(greeks)],
        greekMethod,
      },
    };
  });
  return { streams: null, totalled, rows: oldRows, study: studyIdentity(estimation, estimation) };
}

export const priceCheckpoint: CheckpointForm<BookJob, SequenceInput<FittedTrades>, unknown, SavedBook, OldBook> = {
  save({ estimation, members }, { round, done, total }) {
    const { input } = round;
    if (input.first)
      return {
        fits: saveFits((total as { fitted: FittedTrades }).fitted),
        partition: savePartition(estimation.partition),
        ...((input.input as { found?: FittedTrades }).found && { biasChunks: done }),
      };
    const progress = {
      round: { ...round, input: input.input as EstimationInput },
      done,
      total: total as EstimationState,
    };
    return { fits: saveFits(input.found), estimation: saveEstimation(estimation, members, progress) };
  },

  restore(planned, saved) {
    const fitted = Object.fromEntries(saved.fits.map(({ row, ...fit }) => [row, fit]));
    if ("partition" in saved) {
      const job = { ...planned, estimation: { ...planned.estimation, partition: restorePartition(saved.partition) } };
      const total = { ...policyDefinition.emptyTotal(job, { rows: [] }), fitted };
      if (saved.biasChunks === undefined)
        return { job, round: priceDefinition.firstRound(job), done: saved.fits.length, total };
      const round = biasRound(job, fitted);
      return { job, round: { ...round, input: { first: true, input: round.input } }, done: saved.biasChunks, total };
    }
    const restored = restoreEstimation(planned.estimation, planned.members, saved.estimation);
    if (!restored) return undefined;
    const { estimation, members, round, done, total } = restored;
    const input = { first: false as const, input: round.input, found: fitted };
    return { job: { ...planned, estimation, members }, round: { ...round, input }, done, total };
  },

  version1: {
    options: [
      ...["model", "product", "paths", "steps", "controlVariate", "driftShift", "greeks", "greekMethod"],
      ...[...VERSION_1_STREAM_OPTIONS, ...VERSION_1_SAMPLING_OPTIONS],
    ],
    identities(job, old, parts) {
      // It hashed the shift that "auto" chose, which may not be today's. For one trade, each choice can be tried.
      const isOpen = (parts[0] as OldTerms).driftShift === "auto" && job.rows.length === 1;
      const choices = Array.from({ length: isOpen ? 256 : 0 }, (_, i) => 12 * (i / 128 - 1));
      return [undefined, ...choices].map((shift) => oldIdentity(job, old, parts as OldTerms[], shift));
    },
    migrate(_job, { cut: { study, members }, place: { round, done, total } }) {
      // Its policies were of another kind, so the paths to come get new ones.
      if (round.input.first) return { fits: [], partition: savePartition(study.cut) };
      return { fits: [], estimation: estimationOfVersion1(study, members, round.input.input, done, total) };
    },
  },
};
