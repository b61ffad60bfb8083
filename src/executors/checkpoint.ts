// Saves how far a job has come, and picks it up from there.
import { platform } from "#platform";
import { WasmonteError } from "../errors.js";
import type { StreamPlan } from "../random/job-streams.js";
import type { PlainSeed } from "../random/seed.js";
import type { Warning } from "../statistics/estimate.js";
import type { CheckpointStore } from "./checkpoint-store.js";
import { decode, encode } from "./exact-json.js";
import { type JobDefinition, RESULTS_VERSION, type Round } from "./job.js";
import { weigh } from "./plain-data.js";

const FORMAT = "wasmonte-checkpoint";
const FORMAT_VERSION = 1;
/** Its text must fit in one string. */
const MAX_BYTES = 256 << 20;
const SHORTEST_GAP_MILLISECONDS = 1000;
/** The gap between saves is at least this many times what the last one took, which keeps their cost to 1%. */
const GAP_PER_SAVE = 100;

/** Where a job stands: the total of the first `done` chunks of a round. */
export interface Place<Input = unknown, Total = unknown> {
  index: number;
  round: Round<Input>;
  done: number;
  total: Total;
}

interface Saved {
  fingerprint: string;
  resultsVersion: number;
  /** Whether an engine with another `resultsVersion` has had a hand in it. */
  mixed: boolean;
  /** The fields of the job that the engine chose: its streams, and its cut into chunks. */
  cut: { streams: StreamPlan };
  place: Place;
}

type Identified<Job> = Pick<JobDefinition<Job>, "name" | "splitCut" | "withCut">;

/** The checksum is of the state written compactly, so laying the file out in another way does not damage it. */
async function readSaved(text: string, name: string): Promise<Saved> {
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
      `has format version ${Number(file.version)}, and this release of wasmonte reads version ${FORMAT_VERSION}`,
    );
  }
  const state = JSON.stringify(file.state ?? null);
  if (file.version !== FORMAT_VERSION || file.checksum !== (await platform.sha256(state)))
    throw refusal(name, "is damaged");
  return decode(state) as Saved;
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
  private header!: Omit<Saved, "place">;
  private nextSave = 0;

  private constructor(
    private readonly store: CheckpointStore,
    private readonly name: string,
    private readonly saved: Saved | undefined,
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
    return this.saved?.cut.streams.seed;
  }

  get place(): Place | undefined {
    return this.saved?.place;
  }

  get warning(): Warning | undefined {
    if (!this.header.mixed) return undefined;
    const message = "Another release of wasmonte began this job, so the bits may differ from those of an unbroken run.";
    return { code: "results-version", message };
  }

  /** Checks that this is the job that was saved, and returns it with the cut that it was begun on. */
  async adopt<Job>(definition: Identified<Job>, job: Job): Promise<Job> {
    const { asked, cut } = definition.splitCut?.(job) ?? { asked: job, cut: {} };
    const { streams } = job as { streams: StreamPlan };
    // How many streams a job opens, and the stride if it leapfrogs, follow from its cut.
    const identity = [
      definition.name,
      { ...asked, streams: { ...streams, streams: undefined, stride: "stride" in streams } },
    ];
    const fingerprint = await platform.sha256(encode(identity));
    const { saved } = this;
    if (saved && saved.fingerprint !== fingerprint) throw refusal(this.name, "belongs to another job");
    this.header = {
      fingerprint,
      resultsVersion: RESULTS_VERSION,
      mixed: saved !== undefined && (saved.mixed || saved.resultsVersion !== RESULTS_VERSION),
      cut: saved?.cut ?? { ...cut, streams },
    };
    const stored = this.header.cut;
    return { ...(definition.withCut?.(job, stored) ?? { ...job, ...stored }), streams: stored.streams };
  }

  get isDue(): boolean {
    return performance.now() >= this.nextSave;
  }

  async save(place: Place): Promise<void> {
    const start = performance.now();
    const bytes = weigh(place);
    if (bytes > MAX_BYTES) {
      const message = `A checkpoint holds up to ${MAX_BYTES >> 20} MiB, and this job's would take ${Math.ceil(bytes / (1 << 20))}. Make the job smaller, or drop options.checkpoint.`;
      throw new WasmonteError("limit-exceeded", message, { field: "options.checkpoint" });
    }
    const state = encode({ ...this.header, place } satisfies Saved);
    const checksum = await platform.sha256(state);
    const text = `{"format":"${FORMAT}","version":${FORMAT_VERSION},"checksum":"${checksum}","state":${state}}\n`;
    await fromStore("write", () => this.store.save(text));
    const end = performance.now();
    this.nextSave = end + Math.max(SHORTEST_GAP_MILLISECONDS, GAP_PER_SAVE * (end - start));
  }
}
