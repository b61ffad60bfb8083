import type { Progress } from "../executors/run-options.js";

const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\x1b[K";

/** Runs `work` with a progress bar on standard error, if that is a terminal, and then wipes the bar. */
export async function withProgressBar<T>(work: (onProgress?: (progress: Progress) => void) => Promise<T>): Promise<T> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === "dumb") return work();
  try {
    return await work(({ fraction, round }) => {
      const bar = "█".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      const line = `${bar} ${Math.floor(100 * fraction)}%${round > 0 ? `, round ${round + 1}` : ""}`;
      // A line that wraps could not be wiped.
      stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || Infinity) - 1));
    });
  } finally {
    stderr.write(CLEAR_LINE);
  }
}
