import { invalid } from "../../errors.js";
import { MAX_STEPS, timeField } from "../../finance/market/fields.js";
import {
  type SimulateChunks,
  simulateChunks,
  type SimulateOptions,
  simulateSchema,
} from "../../finance/pricing/simulate.js";
import { scheduleTimes } from "../../finance/products/terms.js";
import { listOf, oneOf, real, whole } from "../../validation/fields.js";
import { defineCommand } from "../command.js";
import { JOB_WORDING, jobOptions } from "../job-flags.js";
import { modelFlags, modelOf } from "../model-flags.js";
import { outFlag, withOutput } from "../output.js";
import { checkNotTerminal, rawBytes } from "../raw-output.js";
import { workersFlag } from "../run-flags.js";
import { flagsOf, given, without } from "../schema-flags.js";
import { notify } from "../terminal.js";

const jobFlags = flagsOf(without(simulateSchema.entries, "model"), {
  ...JOB_WORDING,
  times: {
    field: listOf(real(), MAX_STEPS),
    help: "The times to report, in years. With --maturity, how many evenly spaced ones.",
    required: true,
  },
  paths: { help: "How many paths, such as 1e6.", default: 10 },
  variables: "With all, the model's other states and the discount factor are written too.",
});

function evenTimes(count: number[], maturity: number): readonly number[] {
  const countField = whole({ min: 1, max: MAX_STEPS });
  if (count.length === 1 && countField.accepts(count[0])) return scheduleTimes(count[0], maturity, "times");
  throw invalid("--times", count.length === 1 ? count[0] : count, `${countField.info.expected} with --maturity`);
}

/** A line for each path and time, with the digits that give each double back. */
async function* csvLines(chunks: SimulateChunks): AsyncGenerator<string> {
  const { times, variables } = chunks;
  yield `path,time,${variables.join()}\n`;
  let path = 0;
  for await (const values of chunks) {
    let lines = "";
    for (let at = 0; at < values.length; path++) {
      for (const time of times) lines += `${path},${time},${values.subarray(at, (at += variables.length)).join()}\n`;
    }
    yield lines;
  }
}

export const command = defineCommand({
  summary: "Write the paths of a model, as CSV or raw doubles.",
  flags: {
    maturity: { field: timeField, help: "The last time, in years, if --times is a count." },
    ...jobFlags,
    format: {
      field: oneOf(["csv", "raw"]),
      help: "A line for each path and time, or little-endian doubles.",
      default: "csv",
    },
    out: outFlag,
    workers: workersFlag,
    ...modelFlags,
  },
  examples: [
    "wasmonte simulate --spot 100 --rate 0.05 --volatility 0.2 --times 0.5,1 --paths 1000 --seed 1",
    "wasmonte simulate --spot 100,95 --rate 0 --volatility 0.2,0.3 --correlation 0.6 --maturity 1 --times 252",
  ],

  async run(flags) {
    const { maturity, format, out, workers } = flags;
    if (format === "raw") checkNotTerminal(out);
    const job = await jobOptions(flags, jobFlags);
    if (maturity !== undefined) job.times = evenTimes(job.times as number[], maturity);
    const chunks = simulateChunks({ ...job, model: modelOf(given(flags, modelFlags)) } as SimulateOptions, { workers });

    if (job.seed === undefined) notify(`Seed ${chunks.seed}.`);
    for (const { code, message } of chunks.warnings) notify(`${code}: ${message}`);
    await withOutput(out, async (write) => {
      if (format === "csv") for await (const lines of csvLines(chunks)) await write(lines);
      else for await (const values of chunks) await write(rawBytes(values));
    });
  },
});
