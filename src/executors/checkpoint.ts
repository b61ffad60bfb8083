// Saves how far a job has come, and picks it up from there.
import { platform } from "#platform";
import { WasmonteError } from "../errors.js";
import type { StreamPlan } from "../random/job-streams.js";
import type { PlainSeed } from "../random/seed.js";
import type { Warning } from "../statistics/estimate.js";
import type { Resumable, RoundProgress } from "./checkpoint-form.js";
import type { CheckpointStore } from "./checkpoint-store.js";
import { decode, encode } from "./exact-json.js";
import { Fingerprint } from "./fingerprint.js";
import { RESULTS_VERSION } from "./job.js";
import { weigh } from "./plain-data.js";

const FORMAT = "wasmonte-checkpoint";
const FORMAT_VERSION = 2;
/** Its text must fit in one string. */
const MAX_BYTES = 256 << 20;
const SHORTEST_GAP_MILLISECONDS = 1000;
/** The gap between saves is at least this many times what the last one took, which keeps their cost to 1%. */
const GAP_PER_SAVE = 100;

/** Where a job stands: in round number `index`. */
export interface JobPosition<Input, Total> extends RoundProgress<Input, Total> {
  index: number;
}

interface Header {
  /** The name of the job's definition. */
  job: string;
  /** The hash of the user's options and the seed. */
  fingerprint: string;
  resultsVersion: number;
  /** Whether an engine with another `resultsVersion` has had a hand in it. */
  mixed: boolean;
  /** How many streams the job may open, and their stride if they leapfrog, follow from the chunks that it was begun on. */
  streams: { seed: PlainSeed; generator: StreamPlan["generator"]; count: number; stride?: number };
}

/** The `state` of a file of format version 2. */
interface Saved extends Header {
  /** The round under way, and how many of its chunks are merged. */
  round: number;
  done: number;
  /** What the job's `CheckpointForm` saved. */
  progress: unknown;
}

interface SavedByVersion1 extends Pick<Header, "fingerprint" | "resultsVersion" | "mixed"> {
  cut: { streams: StreamPlan };
  place: JobPosition<unknown, unknown>;
}

type AnyResumable = Resumable<unknown, unknown, unknown>;

function saveStreams({ seed, generator, streams, stride }: StreamPlan): Header["streams"] {
  return { seed, generator, count: streams, stride };
}

function restoreStreams({ seed, generator, count, stride }: Header["streams"]): StreamPlan {
  return { seed, generator, streams: count, ...(stride !== undefined && { stride }) };
}

/** Whether a version 1 file is of this job. It hashed the parsed job, so its form has to parse as that release did. */
async function isSameOldJob(
  name: string,
  job: { streams: StreamPlan },
  { request, form }: AnyResumable,
  old: SavedByVersion1,
  parts: readonly unknown[],
): Promise<boolean> {
  const isNew = ([option, value]: [string, unknown]): boolean =>
    value !== undefined && value !== false && !form.version1.options.includes(option);
  if (Object.entries(request).some(isNew)) return false;
  const { seed, generator, stride } = job.streams;
  let identities;
  try {
    identities = form.version1.identities(job, old as never, parts);
  } catch (error) {
    // The file does not say what type of job it is of, and that of another has other fields.
    if (error instanceof TypeError) return false;
    throw error;
  }
  for (const identity of identities) {
    const text = encode([name, { ...identity, streams: { seed, generator, stride: stride !== undefined } }]);
    if ((await platform.sha256(text)) === old.fingerprint) return true;
  }
  return false;
}

/** The checksum is of the state written compactly, so laying the file out in another way does not damage it. */
async function readSaved(text: string, name: string): Promise<Saved | SavedByVersion1> {
  let file;
  try {
    file = JSON.parse(text);
  } catch {
    throw refusal(name, "is damaged, or is not a checkpoint");
  }
  if (file?.format !== FORMAT) throw refusal(name, "is not a checkpoint");
  if (file.version > FORMAT_VERSION) {
    throw refusal(
      name,
      `has format version ${Number(file.version)}, and this release of wasmonte reads up to version ${FORMAT_VERSION}`,
    );
  }
  const state = JSON.stringify(file.state ?? null);
  if (![1, FORMAT_VERSION].includes(file.version) || file.checksum !== (await platform.sha256(state)))
    throw refusal(name, "is damaged");
  return decode(state) as Saved | SavedByVersion1;
}

function refusal(name: string, problem: string): WasmonteError {
  const message = `${name} ${problem}. It was left as it is. To start afresh, delete it or use another.`;
  return new WasmonteError("invalid-checkpoint", message, { field: "options.checkpoint" });
}

async function fromStore<T>(action: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof WasmonteError) throw cause;
    throw new WasmonteError("io-failed", `Cannot ${action} the checkpoint: ${(cause as Error)?.message}.`, { cause });
  }
}

export class Checkpoint {
  private header!: Header;
  private saveProgress!: (position: JobPosition<never, never>) => unknown;
  private readonly recorded = new Fingerprint();
  /** What was recorded, if the file is of version 1. */
  private readonly parts: unknown[] = [];
  private nextSave = 0;

  private constructor(
    private readonly store: CheckpointStore,
    private readonly name: string,
    private readonly saved: Saved | SavedByVersion1 | undefined,
  ) {}

  /** Runs `work` with the checkpoint, if there is one. No other job can use its file meanwhile. */
  static async using<T>(
    where: CheckpointStore | string | undefined,
    work: (checkpoint?: Checkpoint) => Promise<T>,
  ): Promise<T> {
    if (typeof where !== "string") return work(where && (await Checkpoint.open(where, "The checkpoint")));
    const file = await platform.fileStore(where);
    try {
      return await work(await Checkpoint.open(file, `The checkpoint ${where}`));
    } finally {
      await file.release();
    }
  }

  private static async open(store: CheckpointStore, name: string): Promise<Checkpoint> {
    const text = (await fromStore("read", () => store.load())) ?? undefined;
    return new Checkpoint(store, name, text === undefined ? undefined : await readSaved(text, name));
  }

  get seed(): PlainSeed | undefined {
    return this.saved && ("cut" in this.saved ? this.saved.cut : this.saved).streams.seed;
  }

  /** Adds to the job's identity a part of the request that is read only once, such as a trade of a streamed book. */
  readonly record = (part: unknown): void => {
    this.recorded.add(part);
    if (this.saved && "cut" in this.saved) this.parts.push(part);
  };

  get warning(): Warning | undefined {
    if (!this.header.mixed) return undefined;
    const message = "Another release of wasmonte began this job, so the bits may differ from those of an unbroken run.";
    return { code: "results-version", message };
  }

  /** Checks that this is the job that was saved. Returns it as it was begun, with the position to go on from. */
  async adopt<Job, Input, Total>(
    name: string,
    planned: Job,
    resumable: Resumable<Job, Input, Total>,
  ): Promise<{ job: Job; position?: JobPosition<Input, Total> }> {
    const { request, form } = resumable;
    const fresh = planned as { streams: StreamPlan };
    this.recorded.add([name, { ...request, seed: fresh.streams.seed }]);
    const fingerprint = await this.recorded.digest();
    const saved = await this.savedFor(name, fresh, resumable as AnyResumable, fingerprint);
    const restored = saved && form.restore({ ...planned, streams: restoreStreams(saved.streams) }, saved.progress);
    if (saved && !restored) throw refusal(this.name, "was saved by a release that computes other figures for this job");

    const mixed = saved !== undefined && (saved.mixed || saved.resultsVersion !== RESULTS_VERSION);
    const streams = saved?.streams ?? saveStreams(fresh.streams);
    this.header = { job: name, fingerprint, resultsVersion: RESULTS_VERSION, mixed, streams };
    const job = restored?.job ?? planned;
    this.saveProgress = (position) => form.save(job, position);
    return {
      job,
      position: restored && { index: saved!.round, round: restored.round, done: restored.done, total: restored.total },
    };
  }

  /** What the store holds, in today's format. It is refused unless it is of this job. */
  private async savedFor(
    name: string,
    job: { streams: StreamPlan },
    resumable: AnyResumable,
    fingerprint: string,
  ): Promise<Saved | undefined> {
    const { saved, parts } = this;
    if (!saved || (!("cut" in saved) && saved.fingerprint === fingerprint)) return saved;
    if (
      !("cut" in saved) ||
      !(await isSameOldJob(name, job, resumable, saved, [resumable.request, ...parts.splice(0)]))
    ) {
      throw refusal(this.name, "belongs to another job");
    }
    const { resultsVersion, mixed, cut, place } = saved;
    const progress = resumable.form.version1.migrate(job, saved as never);
    return {
      job: name,
      fingerprint,
      resultsVersion,
      mixed,
      streams: saveStreams(cut.streams),
      round: place.index,
      done: place.done,
      progress,
    };
  }

  get isDue(): boolean {
    return performance.now() >= this.nextSave;
  }

  async save(position: JobPosition<unknown, unknown>): Promise<void> {
    const start = performance.now();
    const bytes = weigh(position.total);
    if (bytes > MAX_BYTES) {
      const message = `A checkpoint holds up to ${MAX_BYTES >> 20} MiB, and this job's would take ${Math.ceil(bytes / (1 << 20))}. Make the job smaller, or drop options.checkpoint.`;
      throw new WasmonteError("limit-exceeded", message, { field: "options.checkpoint" });
    }
    const progress = this.saveProgress(position as JobPosition<never, never>);
    const state = encode({ ...this.header, round: position.index, done: position.done, progress } satisfies Saved);
    const checksum = await platform.sha256(state);
    const text = `{"format":"${FORMAT}","version":${FORMAT_VERSION},"checksum":"${checksum}","state":${state}}\n`;
    await fromStore("write", () => this.store.save(text));
    const end = performance.now();
    this.nextSave = end + Math.max(SHORTEST_GAP_MILLISECONDS, GAP_PER_SAVE * (end - start));
  }
}
