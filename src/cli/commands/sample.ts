import { streamFields } from "../../random/job-streams.js";
import type { SamplerSpec } from "../../samplers/core/sampler.js";
import { densityFields } from "../../samplers/density/density.js";
import { restoreSampler } from "../../samplers/distribution.js";
import { sampleChunks } from "../../simulation/sample/sample.js";
import { nested, oneOf, text, whole } from "../../validation/fields.js";
import { defineCommand, flagName, type Flags, type FlagValues, usageError } from "../command.js";
import { DENSITY_WORDING } from "../density-flags.js";
import { JOB_WORDING } from "../job-flags.js";
import { outFlag, withOutput } from "../output.js";
import { checkNotTerminal, ROW_FORMATS } from "../raw-output.js";
import { workersFlag } from "../run-flags.js";
import { flagsOf, given } from "../schema-flags.js";
import { notify } from "../terminal.js";

const densityFlags = flagsOf(densityFields, {
  ...DENSITY_WORDING,
  // A distribution's options need not be numbers.
  parameters: { field: nested("named values"), help: "Named values, also as a JSON object." },
});
const streamFlags = flagsOf(streamFields, JOB_WORDING);

const sourceFlags = {
  law: {
    field: text(),
    placeholder: "NAME",
    help: "A named distribution, such as gamma, whose options go in --parameters.",
  },
  ...densityFlags,
  method: { field: oneOf(["pinv", "tdr"]), help: "How to draw from a density. Default: pinv, which takes any shape." },
} satisfies Flags;

function specOf(flags: FlagValues<typeof sourceFlags>): SamplerSpec {
  const { law, parameters, method = "pinv" } = flags;
  if (law === undefined) {
    if ((flags.pdf ?? flags.logPdf) === undefined) throw usageError("Give --pdf, --log-pdf or --law. See --help.");
    return { type: method, ...given(flags, densityFlags) };
  }
  const stray = Object.keys(sourceFlags).find((name) => name in flags && name !== "law" && name !== "parameters");
  if (stray)
    throw usageError(`${flagName(stray)} is for a density, not for --law. A law's options go in --parameters.`);
  return { ...parameters, type: law };
}

export const command = defineCommand({
  summary: "Draw from a density or a named distribution, to CSV or raw doubles.",
  flags: {
    ...sourceFlags,
    size: { field: whole({ min: 0 }), help: "How many draws, such as 1e6.", default: 10 },
    ...streamFlags,
    format: { field: oneOf(["csv", "raw"]), help: "A line for each draw, or little-endian doubles.", default: "csv" },
    out: outFlag,
    workers: workersFlag,
  },
  examples: [
    'wasmonte sample --pdf "exp(-2*sqrt(3+x^2)+x)" --size 1000 --seed 1',
    "wasmonte sample --law gamma --parameters shape=2.5,scale=1 --size 1e8 --format raw --out gamma.f64",
  ],

  async run(flags) {
    const { size, seed, format, out, workers } = flags;
    if (format === "raw") checkNotTerminal(out);
    const sampler = restoreSampler(specOf(flags), "--law");
    const chunks = sampleChunks({ from: sampler.toJSON(), size, ...given(flags, streamFlags) }, { workers });
    if (seed === undefined) notify(`Seed ${chunks.seed}.`);
    await withOutput(out, async (write) => {
      for await (const values of chunks) await write(ROW_FORMATS[format](values, sampler.dimension));
    });
  },
});
