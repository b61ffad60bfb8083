import { invalid, WasmonteError } from "../errors.js";
import { COMPLETE_WORKER } from "../executors/complete-worker.js";
import { runJob, type RunOptions } from "../executors/run-job.js";
import { copyData } from "../expression/index.js";
import { planStreams } from "../random/job-streams.js";
import type { PlainSeed } from "../random/seed.js";
import type { Interval } from "../samplers/density/density.js";
import { variablesOf } from "../samplers/density/log-density.js";
import { restoreSampler } from "../samplers/distribution.js";
import { parseOptions, parseValue } from "../validation/parse.js";
import { inOrder, startsOf } from "./coordinates.js";
import type { Conditional } from "./gibbs.js";
import { mcmcCheckpoint } from "./mcmc-checkpoint.js";
import { type McmcJob, mcmcDefinition, type McmcResult, runnerOf } from "./mcmc-job.js";
import { METHODS } from "./methods.js";
import { type ChainSettings, type McmcOptions, mcmcSchema } from "./options.js";
import { compileOutputs } from "./outputs.js";
import { proposalField } from "./proposal.js";

const MOST_DATA = 1e7;
/** 1 GiB. */
const MOST_KEPT = 1 << 27;

/** Refuses an option that the method would ignore, and the lack of one that it needs. */
function checkFields(settings: ChainSettings): void {
  const { fields, needsFirst } = METHODS[settings.method];
  const reason = `when method is "${settings.method}"`;
  for (const name of Object.values(METHODS).flatMap((method) => method.fields)) {
    if (settings[name] !== undefined && !fields.includes(name)) {
      throw invalid(name, settings[name], `left out ${reason}`);
    }
  }
  if (needsFirst && settings[fields[0]] === undefined) {
    throw new WasmonteError("invalid-argument", `${fields[0]} is missing: it must be given ${reason}.`, {
      field: fields[0],
    });
  }
  const unused =
    settings.conditionals?.includes("slice") === false &&
    (["pdf", "logPdf", "domain", "scale", "adapt", "data"] as const).find((name) => settings[name] !== undefined);
  if (unused) throw invalid(unused, settings[unused], 'left out when no conditional is "slice"');
}

function normalise(options: McmcOptions, savedSeed: PlainSeed | undefined): McmcJob {
  const { seed = savedSeed, generator, streams, ...given } = parseOptions(mcmcSchema, options);
  const { start, chains, proposal, domain, scale, conditionals, data, ...rest } = given;
  const spec = proposal && parseValue(proposalField, restoreSampler(proposal, "proposal"), "proposal").toJSON();
  const count = Object.values(data ?? {}).reduce((all, { length }) => all + length, 0);
  if (count > MOST_DATA) throw invalid("data's count of numbers", count, `at most ${MOST_DATA}`, "limit-exceeded");
  const points = startsOf(start, chains);
  const { starts, names = variablesOf(starts[0].length) } = points;
  const settings: ChainSettings = {
    ...rest,
    ...points,
    ...(spec && { proposal: spec }),
    ...(domain && { domain: inOrder<Interval, ChainSettings["domain"]>(domain, names, "domain", [null, null]) }),
    ...(scale && { scale: inOrder<number, ChainSettings["scale"]>(scale, names, "scale", 1) }),
    ...(conditionals && {
      conditionals: inOrder<Conditional, readonly Conditional[]>(conditionals, names, "conditionals"),
    }),
    ...(data && { data: copyData(data) }),
  };
  checkFields(settings);
  const { draws, burnIn, thin } = settings;
  const dimension = starts[0].length;
  const mostDraws = Math.floor(MOST_KEPT / (starts.length * dimension));
  if (draws > mostDraws) {
    throw invalid("draws", draws, `at most ${mostDraws} for these chains (raise thin to run longer)`, "limit-exceeded");
  }
  runnerOf(settings);
  compileOutputs(settings);
  const needs = { streams: starts.length, drawsPerStream: (burnIn + draws * thin) * (dimension + 1) };
  // The caller may change their objects while the job runs. A function cannot be copied.
  const { pdf, logPdf, data: lists, ...plain } = settings;
  const copy = {
    ...structuredClone(plain),
    ...(lists && { data: lists }),
    ...(pdf === undefined ? logPdf && { logPdf } : { pdf }),
  };
  return { settings: copy, streams: planStreams({ seed, generator, streams }, needs) };
}

/**
 * Markov chain Monte Carlo: draws from a density known up to a constant, and means with their errors and diagnostics.
 * Chain k draws from substream k, and chains run side by side on the workers.
 */
export function mcmc(options: McmcOptions, runOptions?: RunOptions): Promise<McmcResult> {
  return runJob(COMPLETE_WORKER, mcmcDefinition, (savedSeed) => normalise(options, savedSeed), runOptions, {
    request: options,
    form: mcmcCheckpoint,
  });
}
