// What a worker is sent of a book: a small book of just the trades that it is to price.
import { excerptOfRound } from "../../engine/estimation-job.js";
import type { Attachments, Excerpt, Excerpts } from "../../executors/excerpts.js";
import type { SequenceInput } from "../../executors/in-sequence.js";
import { weigh } from "../../executors/plain-data.js";
import type { BookJob, Row } from "./plan-book.js";
import type { Terms } from "./valuation.js";

/** An excerpt ends with the group that takes it to this many trades. */
const ENOUGH_TRADES = 512;
/** A smaller model costs less to send again than to keep track of. */
const SMALLEST_ATTACHMENT = 1024;
/** The terms that many trades share, and that may be large. */
const SHARED_TERMS = ["model", "sensitivities", "scenarios"] as const;

/** What the rounds before the estimation found, by row. */
type Found = Record<number, unknown>;
type Input = SequenceInput<Found>;

interface BookExcerpt {
  /** Each of the `SHARED_TERMS` in its rows is a place in `shared`. */
  job: BookJob;
  input: Input;
  /** The data itself, or the number of an attachment. */
  shared: (object | number)[];
}

const attachmentIds = /* @__PURE__ */ new WeakMap<object, number>();
let lastAttachmentId = 0;

function attachmentIdOf(data: object): number | undefined {
  if (!attachmentIds.has(data) && weigh(data) >= SMALLEST_ATTACHMENT) attachmentIds.set(data, ++lastAttachmentId);
  return attachmentIds.get(data);
}

function mapSharedTerms(row: Row, change: (value: unknown) => unknown): Row {
  const terms: Record<string, unknown> = { ...row.terms };
  for (const name of SHARED_TERMS) if (terms[name] !== undefined) terms[name] = change(terms[name]);
  return { ...row, terms: terms as unknown as Terms };
}

function pack(job: BookJob, input: Input, from: number, to: number): Excerpt {
  const places = new Map<unknown, number>();
  const placeOf = (value: unknown): number => places.get(value) ?? places.set(value, places.size).size - 1;
  const rows = job.rows.map((row) => mapSharedTerms(row, placeOf));
  const attachments = new Map<number, unknown>();
  const shared = Array.from(places.keys() as Iterable<object>, (value) => {
    const id = attachmentIdOf(value);
    if (id !== undefined) attachments.set(id, value);
    return id ?? value;
  });
  return { from, to, data: { job: { ...job, rows }, input, shared } satisfies BookExcerpt, attachments };
}

/** The book of these rows and groups alone. */
function smallBook(job: BookJob, rows: readonly number[], groups: readonly number[]): BookJob {
  const { streams, estimation, members, totalled, hasRisk } = job;
  let row = 0;
  return {
    streams,
    totalled,
    hasRisk,
    estimation: { ...estimation, groups: groups.map((group) => estimation.groups[group]) },
    rows: rows.map((index) => ({
      ...job.rows[index],
      tags: undefined,
      context: undefined,
      sensitivityKeys: undefined,
    })),
    members: groups.map((group) => members[group].map(() => row++)),
  };
}

/** What was found of these rows, by their places among them. */
function foundOf(all: Found, rows: readonly number[]): Found {
  const found: Found = {};
  rows.forEach((row, place) => row in all && (found[place] = all[row]));
  return found;
}

/** A round of policies lists its rows, and gives each as many chunks. */
function policyExcerpt(job: BookJob, input: Input, first: number, count: number): Excerpt {
  const round = input.input as { rows: number[]; chunksEach?: number; found?: Found };
  const each = round.chunksEach ?? 1;
  const start = Math.floor(first / each);
  const rows = round.rows.slice(start, Math.min(Math.ceil((first + count) / each), start + ENOUGH_TRADES));
  const small = {
    ...input,
    input: { ...round, rows: rows.map((_, row) => row), found: round.found && foundOf(round.found, rows) },
  };
  return pack(smallBook(job, rows, []), small, start * each, (start + rows.length) * each);
}

export const bookExcerpts: Excerpts<BookJob, Input> = {
  take(job, input, first, count) {
    if (input.first) return policyExcerpt(job, input, first, count);
    let trades = 0;
    const isEnough = (group: number): boolean => (trades += job.members[group].length) >= ENOUGH_TRADES;
    const { groups, from, to, round } = excerptOfRound(input.input as never, first, count, isEnough);
    const rows = groups.flatMap((group) => job.members[group]);
    const found = foundOf(input.found, rows);
    return pack(smallBook(job, rows, groups), { first: false, input: round, found }, from, to);
  },

  open(data, attachments: Attachments) {
    const { job, input, shared } = data as BookExcerpt;
    const values = shared.map((entry) => (typeof entry === "number" ? attachments.get(entry) : entry));
    const rows = job.rows.map((row) => mapSharedTerms(row, (place) => values[place as number]));
    return { job: { ...job, rows }, input };
  },
};
