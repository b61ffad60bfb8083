import { invalid, WasmonteError } from "../errors.js";
import { runJob, type RunOptions } from "../executors/run-job.js";
import { planStreams } from "../random/job-streams.js";
import type { PlainSeed } from "../random/seed.js";
import { restoreSampler } from "../samplers/distribution.js";
import { type Numbers, whole } from "../validation/fields.js";
import { copyNumbers, numbers } from "../validation/numbers.js";
import { parseOptions, parseValue } from "../validation/parse.js";
import { mcmcCheckpoint } from "./mcmc-checkpoint.js";
import { type McmcJob, mcmcDefinition, type McmcResult, runnerOf } from "./mcmc-job.js";
import { METHODS } from "./methods.js";
import { type ChainSettings, MAX_CHAINS, type McmcOptions, mcmcSchema } from "./options.js";
import { compileOutputs } from "./outputs.js";
import { proposalField } from "./proposal.js";
import { MAX_DIMENSION } from "./target.js";

const DEFAULT_CHAINS = 4;
/** 1 GiB. */
const MOST_KEPT = 1 << 27;

function pointOf(point: Numbers, field: string): number[] {
  const { length } = parseValue(numbers(), point, field);
  parseValue(whole({ min: 1, max: MAX_DIMENSION }), length, `${field}.length`);
  return [...copyNumbers(point, field, { min: -1e100, max: 1e100 })];
}

function startsOf(start: McmcOptions["start"], chains: number | undefined): number[][] {
  if (typeof start === "number" || typeof start[0] !== "object") {
    const point = pointOf(typeof start === "number" ? [start] : (start as Numbers), "start");
    return new Array<number[]>(chains ?? DEFAULT_CHAINS).fill(point);
  }
  parseValue(whole({ min: 1, max: MAX_CHAINS }), start.length, "start.length");
  if (chains !== undefined && chains !== start.length) {
    throw invalid("chains", chains, `${start.length}, one for each start`);
  }
  const starts = Array.from(start as Numbers[], (point, k) => pointOf(point, `start[${k}]`));
  const odd = starts.findIndex(({ length }) => length !== starts[0].length);
  if (odd >= 0) throw invalid(`start[${odd}].length`, starts[odd].length, `${starts[0].length}, as for the first`);
  return starts;
}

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
    (["pdf", "logPdf", "domain", "scale", "adapt"] as const).find((name) => settings[name] !== undefined);
  if (unused) throw invalid(unused, settings[unused], 'left out when no conditional is "slice"');
}

function normalise(options: McmcOptions, savedSeed: PlainSeed | undefined): McmcJob {
  const { start, chains, proposal, seed = savedSeed, generator, streams, ...rest } = parseOptions(mcmcSchema, options);
  const spec = proposal && parseValue(proposalField, restoreSampler(proposal, "proposal"), "proposal").toJSON();
  const starts = startsOf(start, chains);
  const settings: ChainSettings = { ...rest, starts, ...(spec && { proposal: spec }) };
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
  const { pdf, logPdf, ...data } = settings;
  const copy = { ...structuredClone(data), ...(pdf === undefined ? logPdf && { logPdf } : { pdf }) };
  return { settings: copy, streams: planStreams({ seed, generator, streams }, needs) };
}

/**
 * Markov chain Monte Carlo: draws from a density known up to a constant, and means with their errors and diagnostics.
 * Chain k draws from substream k, and chains run side by side on the workers.
 */
export function mcmc(options: McmcOptions, runOptions?: RunOptions): Promise<McmcResult> {
  return runJob(mcmcDefinition, (savedSeed) => normalise(options, savedSeed), runOptions, {
    request: options,
    form: mcmcCheckpoint,
  });
}
