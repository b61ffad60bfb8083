// Sampling/importance resampling (Rubin 1988).
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { fillInBlocks } from "../kernel/blocks.js";
import { withKernel } from "../kernel/kernel.js";
import { type Rng, streamOf } from "../random/rng.js";
import { drawMany } from "../samplers/core/draw-many.js";
import type { BlockSampler } from "../samplers/core/sampler.js";
import { AliasTable } from "../samplers/density/alias.js";
import type { Estimate, Warning } from "../statistics/estimate.js";
import { whole } from "../validation/fields.js";
import { parseOptions, parseValue } from "../validation/parse.js";
import { logDensities } from "./chain.js";
import { Proposal, proposalField, proposalLogPdfField } from "./proposal.js";
import { cliffsBeyond, MAX_DIMENSION, targetFields, targetOf } from "./target.js";
import { estimateLogMean, normaliseWeights } from "./weights.js";

const MOST_NUMBERS = 1e7;
const CANDIDATES_PER_DRAW = 20;
const FEWEST_BY_DEFAULT = 10_000;
const LEAST_EFFECTIVE_SIZE = 100;

const schema = v.strictObject({
  ...targetFields,
  /** The distribution of the candidates, which gives the dimension. Its tails must be at least as heavy as the target's. */
  proposal: proposalField,
  /** The proposal's log-density, in the target's variables. Default: a named distribution's own. */
  proposalLogPdf: proposalLogPdfField,
  /** How many draws to return: up to 1e7 numbers. */
  size: whole({ min: 1, max: MOST_NUMBERS }),
  /** How many draws of the proposal to choose from: up to 1e7 numbers. Default: 20 for each draw, and at least 10,000. */
  candidates: v.optional(whole({ min: 2, max: MOST_NUMBERS })),
});

export type ImportanceResampleOptions = v.InferInput<typeof schema>;

export interface ImportanceResampleResult {
  /** The draws, one after another. Some repeat. */
  values: Float64Array;
  /** How many independent draws from the target the candidates are worth. */
  effectiveSampleSize: number;
  /** The logarithm of the target's integral, if the proposal's density integrates to 1. */
  logIntegral: Omit<Estimate, "warnings">;
  warnings: Warning[];
}

/** Approximate draws from a target: candidates from the proposal, and then choices among them in proportion to target / proposal. */
export function importanceResample(rng: Rng, options: ImportanceResampleOptions): ImportanceResampleResult {
  const { size, candidates: asked, proposal: given, proposalLogPdf, ...density } = parseOptions(schema, options);
  const sampler = given as unknown as BlockSampler;
  const { dimension } = sampler;
  if (dimension > MAX_DIMENSION) {
    throw invalid("proposal.dimension", dimension, `at most ${MAX_DIMENSION}`, "limit-exceeded");
  }
  const max = Math.floor(MOST_NUMBERS / dimension);
  const candidates = asked ?? Math.min(max, Math.max(FEWEST_BY_DEFAULT, CANDIDATES_PER_DRAW * size));
  parseValue(whole({ min: 1, max }), size, "size");
  parseValue(whole({ min: 2, max }), candidates, "candidates");
  const target = targetOf(density, dimension);
  const proposal = new Proposal(sampler, proposalLogPdf, target);

  const { points, weights, logMean, effectiveSampleSize } = withKernel((kernel) => {
    const drawn = kernel.allocate(candidates * dimension);
    drawMany(sampler, kernel, streamOf(rng), drawn, candidates);
    const ratios = logDensities(kernel, target, drawn, candidates);
    kernel.wasm.addScaledBlock(proposal.logDensities(kernel, drawn, candidates), ratios, candidates, -1);
    const weighing = normaliseWeights(kernel, ratios, ratios, candidates);
    return {
      ...weighing,
      points: kernel.copyOut(drawn, candidates * dimension),
      weights: kernel.copyOut(ratios, candidates),
    };
  });
  if (!Number.isFinite(logMean)) {
    const message = `The target has no density at any of the ${candidates} candidates. Use a proposal that is nearer to it.`;
    throw new WasmonteError("invalid-density", message, { field: "proposal" });
  }

  const table = new AliasTable(weights);
  const chosen = new Float64Array(size);
  fillInBlocks(chosen, (kernel, block, count) => table.draw(kernel, streamOf(rng), block, count));
  const values = new Float64Array(size * dimension).map(
    (_, at) => points[chosen[Math.floor(at / dimension)] * dimension + (at % dimension)],
  );
  const message = `The ${candidates} candidates are worth ${Math.floor(effectiveSampleSize)} independent draws, too few to choose ${size} from. Use more, or a proposal nearer to the target.`;
  const isFew = effectiveSampleSize < Math.max(size, LEAST_EFFECTIVE_SIZE);
  const warnings: Warning[] = isFew ? [{ code: "few-effective-samples", message }] : proposal.tailWarnings(2);
  return {
    values,
    effectiveSampleSize,
    logIntegral: estimateLogMean({ logMean, effectiveSampleSize }, candidates),
    warnings: [...warnings, ...cliffsBeyond(target, values)],
  };
}
