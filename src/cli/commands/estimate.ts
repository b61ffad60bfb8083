import { estimate } from "../../simulation/estimate/estimate.js";
import type { EstimateResult } from "../../simulation/estimate/estimate-job.js";
import { type EstimateOptions, estimateSchema } from "../../simulation/estimate/options.js";
import { defineCommand, usageError } from "../command.js";
import { estimateSheets, estimateRows, estimateTable } from "../estimate-table.js";
import { conventionFlags, fileFlag } from "../files.js";
import { JOB_WORDING, jobOptions } from "../job-flags.js";
import { readFormulas, readLaw, readLaws, readPairs, readRanges } from "../notation.js";
import { counted, formatOf, pace, reportFlags, reportWarnings, runAndWrite, type Timing } from "../report.js";
import { flagsOf, given, without } from "../schema-flags.js";
import { readJobOrScript, withDataFile } from "../script-input.js";
import { notify } from "../terminal.js";

const jobFlags = flagsOf(without(estimateSchema.entries, "data"), {
  ...JOB_WORDING,
  inputs: { read: readLaws, placeholder: "X=LAW", help: "Random inputs, such as x=normal,y=gamma(shape=2)." },
  copula: { read: readLaw, placeholder: "LAW", help: "Joins the inputs, such as gaussianCopula(correlation=0.4)." },
  box: { read: readRanges, placeholder: "X=[A,B]", help: "Variables to integrate over, such as x=[0,1],y=[0,2]." },
  value: {
    read: readFormulas,
    placeholder: "FORMULA",
    help: "The expression to average, or several by name, such as sum=x+y,larger=max(x,y).",
  },
  script: "In place of --value: a short script. A longer one goes in a file, given as JOB.",
  parameters: "Named numbers for the expressions or the script.",
  samples: "How many samples, such as 1e6. With --tolerance it is the maximum. Default: 100000.",
  sampling: "How the samples are spread.",
  tolerance: "Run until every mean's standard error is this small.",
  trace: "Add the estimate at growing counts of samples to the JSON.",
  controlVariate: {
    placeholder: "",
    help: "Use the inputs as control variates. Controls of your own go in the job file.",
  },
  proposals: {
    read: readLaws,
    placeholder: "X=LAW",
    help: "Importance sampling: other distributions to draw inputs from.",
  },
  scenarios: {
    placeholder: "JSON",
    help: 'Sets of parameters to run on the same random numbers, such as [{"a":1},{"a":2}].',
  },
  keepValues: "Add each sample's outputs to the JSON or the workbook.",
  rankInputs: "Rank the inputs of each output, by rank correlation or by their shares of its variance.",
  selfNormalized: "With --proposals, divide by the mean weight.",
  quantiles: "Levels, such as 0.5,0.99. Each gives a quantile and an expected shortfall.",
  histogram: {
    read: (text, flag) => readPairs(text, flag, "bins=20,range=[0,5]"),
    placeholder: "bins=N",
    help: "A histogram of each output, such as bins=20,range=[0,5].",
  },
});

function summary({ samples, effectiveSampleSize, seed }: EstimateResult, timing: Timing): string {
  const worth =
    effectiveSampleSize === undefined ? "" : ` The effective sample size is ${Math.round(effectiveSampleSize)}.`;
  return `Ran ${counted(samples, "sample")} ${pace(samples, "sample", timing)}.${worth} Seed ${seed}.`;
}

export const command = defineCommand({
  summary:
    "Run a simulation script, or estimate a mean over random inputs or an integral. JOB is a script file or a JSON job file, which flags add to.",
  operands: ["[JOB]"],
  flags: {
    ...jobFlags,
    data: fileFlag("A CSV file or workbook whose columns are the script's lists, or JSON lists by name."),
    ...conventionFlags,
    ...reportFlags,
  },
  examples: [
    'wasmonte estimate --inputs "x=normal,y=gamma(shape=2)" --value "max(x,y)" --quantiles 0.99',
    'wasmonte estimate --box "x=[0,1],y=[0,2]" --value "y*sin(pi*x)" --sampling sobol --tolerance 1e-6',
    "wasmonte estimate model.wm --data claims.csv --quantiles 0.05,0.5,0.95",
    "wasmonte estimate job.json --samples 1e8 --checkpoint job.checkpoint --out results.csv",
  ],

  async run(flags, operands) {
    const file = operands.at(0);
    const job = { ...(file !== undefined && (await readJobOrScript(file))), ...(await jobOptions(flags, jobFlags)) };
    if ((file ?? job.script) === undefined && (job.value === undefined || (job.inputs ?? job.box) === undefined)) {
      throw usageError("Give --value with --inputs or --box, or a script or job file. See --help.");
    }
    if (flags.data !== undefined) job.data = await withDataFile(job, flags.data, given(flags, conventionFlags));
    if (job.keepValues && !/json|xlsx/.test(formatOf(flags))) {
      throw usageError("keepValues needs room for the values: give --format json, or --out FILE.xlsx.");
    }
    const { result, ...timing } = await runAndWrite(flags, (options) => estimate(job as EstimateOptions, options), {
      table: estimateTable,
      sheets: estimateSheets,
    });
    reportWarnings(
      Array.from(estimateRows(result), ({ output, entry, statistic, warnings = [] }) => [
        `${output}${entry ? `[${entry}]` : ""}, ${statistic}`,
        warnings,
      ]),
    );
    notify(summary(result, timing));
  },
});
