// Which random numbers each chunk of a job gets.
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { gcd } from "../numerics/modular.js";
import { oneOf } from "../validation/fields.js";
import type { Algorithm, State, Stepper } from "./algorithm.js";
import type { Family } from "./family.js";
import { openRange, SET_RANGE } from "./generator.js";
import {
  algorithmOf,
  DEFAULT_GENERATOR,
  generatorField,
  type PlainGenerator,
  plainGenerator,
} from "./generator-table.js";
import { jumpOf, Ladder, stridedStepper } from "./jumps.js";
import { type Rng, STREAM } from "./rng.js";
import { type PlainSeed, plainSeed, seedField } from "./seed.js";
import { spectralFigure } from "./spectral.js";
import {
  halvedLevels,
  lengthOf,
  type Level,
  shortSpan,
  type StreamRange,
  topLevels,
  uneven,
  type Window,
} from "./stream-range.js";

/** The fields that every job has. */
export const streamFields = {
  /** Default: one is drawn, and the result reports it. */
  seed: v.optional(seedField),
  /** Default: `"xoshiro256++x4"`, or `"pcg64"` when `streams` is `"leapfrog"`. */
  generator: v.optional(generatorField),
  /** Whether each chunk gets a stretch of the generator's outputs, or every k-th one. Default: `"block"`. */
  streams: v.optional(oneOf(["block", "leapfrog"])),
};

export type StreamOptions = v.InferOutput<v.StrictObjectSchema<typeof streamFields, undefined>>;

/** What a job asks of its generator. */
export interface StreamNeeds {
  /** The most streams that it can ever open, over all its rounds. */
  streams: number;
  /** About how many values it draws from one. It is used only to refuse a period that is too short. */
  drawsPerStream: number;
  /** How the user can make it ask for less, as an instruction. */
  howToShrink?: string;
}

/** Plain data from which any thread can open any of a job's streams. */
export interface StreamPlan {
  seed: PlainSeed;
  generator: PlainGenerator;
  streams: number;
  /** Present if the streams are leapfrogged: the distance between one stream's outputs. */
  stride?: number;
}

const LEAPFROG_GENERATOR = "pcg64";
/** A generator that leapfrogs by dropping outputs does the work of all the streams to draw one. */
const MOST_SKIPPING_STREAMS = 64;
/** The substreams that each stream has when the period is short. */
const SHORT_SUBSTREAMS = [16n];
/** A stride is kept if its lattice has this merit in each dimension tried. About half of all strides have. */
const LEAST_MERIT = 0.4;
const DIMENSIONS_TRIED = 5;
const STRIDES_TRIED = 500;

function refusal(field: "generator" | "streams", reason: string, remedy: string): WasmonteError {
  return new WasmonteError("limit-exceeded", `${field} does not suit this job: ${reason}. ${remedy}.`, { field });
}

function hasSoundLattice(algorithm: Algorithm, stride: bigint): boolean {
  const recurrence = algorithm.recurrence?.(stride);
  for (let extra = 1; recurrence && extra <= DIMENSIONS_TRIED; extra++) {
    if (spectralFigure(recurrence, recurrence.coefficients.length + extra).merit < LEAST_MERIT) return false;
  }
  return true;
}

/** The first stride with room for the streams that keeps the period and has a sound lattice (Gentle 2003, section 1.2). */
function chooseStride(algorithm: Algorithm, origin: State, streams: number): number {
  if (!algorithm.leap && streams > MOST_SKIPPING_STREAMS) {
    const reason = `${algorithm.name} leapfrogs by dropping outputs, and would drop ${streams - 1} for each that it keeps`;
    throw refusal("streams", reason, 'Use "block", or leapfrog pcg64, philox4x32 or mrg32k3a');
  }
  if (streams <= 1) return 1;
  const period = algorithm.period(origin);
  for (let stride = streams; stride < streams + STRIDES_TRIED; stride++) {
    if (gcd(BigInt(stride), period) === 1n && hasSoundLattice(algorithm, BigInt(stride))) return stride;
  }
  const reason = `no stride near ${streams} keeps both the period and a sound lattice of ${algorithm.name}`;
  throw refusal("streams", reason, 'Use "block", or leapfrog pcg64');
}

/** Stream k starts `(skipped + k) · spacing` outputs after the seed's state, and has these levels. */
interface Layout {
  skipped: number;
  spacing: bigint;
  levels: readonly Level[];
  /** How many streams there is room for. */
  room: bigint;
  window?: Window;
}

function layOut(algorithm: Algorithm, origin: State, { streams, stride }: StreamPlan): Layout {
  const span = (): bigint => shortSpan(algorithm.period(origin));
  if (stride !== undefined) {
    const levels = algorithm.spans ? topLevels(algorithm, origin) : halvedLevels(span(), SHORT_SUBSTREAMS);
    const window = { start: 0n, stride: BigInt(stride), end: levels[0].own };
    return { skipped: 0, spacing: 1n, levels, room: window.end, window };
  }
  if (algorithm.spans) {
    // Stream k is substream k of the seeded generator.
    const [{ spacing, count }, ...levels] = topLevels(algorithm, origin);
    return { skipped: 1, spacing, levels, room: count };
  }
  const spacing = uneven(span() / BigInt(Math.max(streams, 1)));
  return { skipped: 0, spacing, levels: halvedLevels(spacing, SHORT_SUBSTREAMS), room: span() };
}

export function planStreams(options: StreamOptions, needs: StreamNeeds): StreamPlan {
  const { streams, drawsPerStream, howToShrink = "Make the job smaller" } = needs;
  const leapfrogs = options.streams === "leapfrog";
  const generator = plainGenerator(options.generator ?? (leapfrogs ? LEAPFROG_GENERATOR : DEFAULT_GENERATOR));
  const algorithm = algorithmOf(generator);
  if (!algorithm.jumpBy) {
    const reason = `${algorithm.name} has no jump, so each chunk would have to step through all the ones before it`;
    throw refusal("generator", reason, "Use a generator that jumps, such as the default, or draw from createRng");
  }
  const seed = plainSeed(options.seed);
  const origin = algorithm.fromSeed(seed);
  const plan = { seed, generator, streams, ...(leapfrogs && { stride: chooseStride(algorithm, origin, streams) }) };

  const { levels, room, window } = layOut(algorithm, origin, plan);
  const draws = (window ? lengthOf(window) : levels[0].own) / BigInt(algorithm.rawPerCell);
  if (streams > room || drawsPerStream > draws) {
    const reason = `it needs ${streams} streams of about ${Math.ceil(drawsPerStream)} draws, and the period of ${algorithm.name} has room for ${streams > room ? `${room} streams` : `${draws} draws in each`}`;
    throw refusal("generator", reason, `${howToShrink}, or use a generator with a longer period`);
  }
  return plan;
}

/** What a job's streams share, and the range of each. Rising indexes are fastest. */
function streamsOf(plan: StreamPlan): {
  family: Family;
  stepper: Stepper;
  spacing: bigint;
  rangeOf(index: number): StreamRange;
} {
  const { seed, generator, streams } = plan;
  const algorithm = algorithmOf(generator);
  const origin = algorithm.fromSeed(seed);
  const { skipped, spacing, levels, window } = layOut(algorithm, origin, plan);
  const origins = new Ladder(algorithm, origin, spacing);
  return {
    family: { algorithm, choice: { generator }, seed },
    stepper: stridedStepper(algorithm, window?.stride ?? 1n),
    spacing,
    rangeOf(index) {
      if (!(index >= 0 && index < streams)) throw invalid("index", index, `one of the job's ${streams} streams`);
      return { origin: origins.at(skipped + index), levels, window: window && { ...window, start: BigInt(index) } };
    },
  };
}

/** Returns the function that opens stream `index` of a job, for an index below `plan.streams`. Rising indexes are fastest. */
export function streamOpener(plan: StreamPlan): (index: number) => Rng {
  const { family, stepper, rangeOf } = streamsOf(plan);
  return (index) => openRange(family, rangeOf(index), stepper);
}

/** A range whose origin is worked out only if something needs it, as `substream` and `toJSON` do. */
class LazyRange implements StreamRange {
  constructor(
    readonly levels: StreamRange["levels"],
    private readonly rangeOf: (index: number) => StreamRange,
    private readonly index: number,
  ) {}

  get origin(): State {
    return this.rangeOf(this.index).origin;
  }
}

/**
 * `streamOpener` for streams that are used one at a time: each call may move the generator that the last one gave.
 * With the default generator, the same stream again or the next one then never leaves the kernel's memory.
 */
export function streamCursor(plan: StreamPlan): (index: number) => Rng {
  if (plan.stride !== undefined) return streamOpener(plan);
  const { family, stepper, spacing, rangeOf } = streamsOf(plan);
  const toNext = jumpOf(family.algorithm, spacing).inKernel;
  const { levels } = rangeOf(0);
  const generator = openRange(family, rangeOf(0), stepper);
  const stream = generator[STREAM];
  let current = 0;
  return (index) => {
    const isNext = index === current + 1 && index < plan.streams && toNext !== undefined;
    if (!((isNext || index === current) && stream.returnToMark(isNext ? toNext : undefined))) {
      stream.moveToMark({ state: rangeOf(index).origin, used: 0n, length: levels![0].own, spare: NaN });
    }
    current = index;
    generator[SET_RANGE](new LazyRange(levels, rangeOf, index));
    return generator;
  };
}
