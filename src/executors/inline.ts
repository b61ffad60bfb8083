// Runs chunks on the calling thread, with pauses for the event loop.
import { platform } from "#platform";
import { type ChunkSource, PreparedJob } from "./batch.js";
import type { Excerpt } from "./excerpts.js";
import type { Backend } from "./executor.js";
import { keepSpares } from "./spares.js";

/** A pause, a batch at its time limit and one more chunk should fit in the 50 ms of a browser's "long task". */
const BATCH_MILLISECONDS = 8;

/** Shared by all jobs, so that a run of small ones lets timers in too. */
let lastPause = 0;

function preparedFor(kind: ChunkSource, { from, data, attachments }: Excerpt): PreparedJob {
  const prepared = new PreparedJob(kind, undefined);
  prepared.startExcerpt({ from, data, needed: [], attachments: [...attachments] });
  return prepared;
}

export const inline: Backend = {
  open(kind, job) {
    const prepared = new PreparedJob(kind, job);
    let currentRound = -1;
    let closed = false;
    return {
      workers: 0,
      batchMilliseconds: BATCH_MILLISECONDS,
      async run({ round, input, excerpt, first, count, timeLimit, spares = [] }) {
        if (performance.now() - lastPause > BATCH_MILLISECONDS) {
          await platform.nextTask();
          lastPause = performance.now();
          if (closed) return new Promise(() => {});
        }
        // A job that was opened for a pool ends up here if no thread can start.
        if (excerpt) return preparedFor(kind, excerpt).run(first, count, timeLimit);
        if (round !== currentRound) prepared.startRound(input);
        currentRound = round;
        keepSpares(spares);
        return prepared.run(first, count, timeLimit);
      },
      close() {
        closed = true;
      },
    };
  },
};
