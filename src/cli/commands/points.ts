import { estimationFields } from "../../engine/estimation.js";
import { invalid } from "../../errors.js";
import { faure, halton, latinHypercube, niederreiter, type Sequence, sobol } from "../../sequences/index.js";
import { netFields } from "../../sequences/net-sequence.js";
import { SEQUENCE_SIZE } from "../../sequences/sequence.js";
import { oneOf, whole } from "../../validation/fields.js";
import { fromText } from "../../validation/from-text.js";
import { defineCommand } from "../command.js";
import { JOB_WORDING, jobOptions } from "../job-flags.js";
import { outFlag, withOutput } from "../output.js";
import { checkNotTerminal, ROW_FORMATS } from "../raw-output.js";
import { flagsOf } from "../schema-flags.js";
import { notify } from "../terminal.js";

/** Each checks its own options. Only a hypercube's points depend on how many there are. */
const SEQUENCES: Record<string, (options: never, size: number) => Sequence> = {
  sobol,
  halton,
  faure,
  niederreiter,
  "latin-hypercube": (options: { dimension: number }, size) => latinHypercube({ ...options, size }),
};

const VALUES_A_CHUNK = 1 << 16;

const sequenceFlags = {
  dimension: { field: whole({ min: 1 }), help: "The numbers in one point.", required: true },
  scramble: {
    // As a switch, it could not be followed by a name.
    field: oneOf(["true", "false", "linear", "nested"]),
    help: "false gives the plain sequence. linear and nested are for sobol and niederreiter. Default: true.",
  },
  ...flagsOf({ seed: netFields.seed, directions: estimationFields.directions }, JOB_WORDING),
};

export const command = defineCommand({
  summary: "Write quasi-random points or a Latin hypercube, as CSV or raw doubles.",
  flags: {
    sequence: { field: oneOf(Object.keys(SEQUENCES)), help: "Which points.", default: "sobol" },
    size: { field: whole({ min: 1, max: SEQUENCE_SIZE }), help: "How many points, such as 1024.", default: 16 },
    start: { field: whole({ min: 0, max: SEQUENCE_SIZE }), help: "The index of the first point.", default: 0 },
    ...sequenceFlags,
    format: { field: oneOf(["csv", "raw"]), help: "A line for each point, or little-endian doubles.", default: "csv" },
    out: outFlag,
  },
  examples: [
    "wasmonte points --dimension 8 --size 1024 --seed 1",
    "wasmonte points --sequence halton --dimension 2 --scramble false",
    "wasmonte points --sequence latin-hypercube --dimension 5 --size 1e6 --format raw --out design.f64",
  ],

  async run(flags) {
    const { size, start, format, out } = flags;
    if (format === "raw") checkNotTerminal(out);
    const options = await jobOptions(flags, sequenceFlags);
    if (flags.scramble) options.scramble = fromText(flags.scramble, netFields.scramble.wrapped.info);
    const sequence = SEQUENCES[flags.sequence](options as never, size);
    if (start + size > sequence.size) {
      const expected = `at most ${sequence.size - size} for ${size} of the sequence's ${sequence.size} points`;
      throw invalid("--start", start, expected, "limit-exceeded");
    }
    if (options.seed === undefined && sequence.seed !== undefined) notify(`Seed ${sequence.seed}.`);

    const { dimension } = sequence;
    const pointsAChunk = Math.ceil(VALUES_A_CHUNK / dimension);
    const chunk = new Float64Array(pointsAChunk * dimension);
    await withOutput(out, async (write) => {
      for (let done = 0; done < size; done += pointsAChunk) {
        const points = sequence.fill(chunk.subarray(0, (size - done) * dimension), start + done);
        await write(ROW_FORMATS[format](points, dimension));
      }
    });
  },
});
