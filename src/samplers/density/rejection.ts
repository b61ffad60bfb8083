import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { exp, log } from "../../numerics/elementary.js";
import { real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { SamplerSpec, ScalarSampler } from "../core/sampler.js";
import { Density, densityFields, type ScalarFunction } from "./density.js";
import { formulaField } from "./log-density.js";
import { drawCandidates, samplerField } from "./nested.js";
import {
  type Candidates,
  LEAST_ACCEPTANCE,
  LOG_MARGIN,
  type Rejecting,
  RejectingSampler,
  supremum,
  locateMass,
} from "./rejecting-sampler.js";
import type { Survey } from "./survey.js";

const schema = v.strictObject({
  ...densityFields,
  /** A continuous sampler whose density is positive wherever the target's is. */
  proposal: samplerField(),
  /** The proposal's density, which integrates to 1. It may use `parameters`. Default: the proposal's own `logPdf`. */
  proposalPdf: v.optional(formulaField()),
  /** A constant that the target's density over the proposal's never passes. Default: found by search. */
  bound: v.optional(real({ above: 0, below: Infinity })),
});

export type RejectionOptions = v.InferInput<typeof schema>;

/** A bound that is exact in theory may be passed by this much in floating point. */
const ROUNDING = 1e-9;

interface Envelope {
  proposal: ScalarSampler;
  logPdf: ScalarFunction;
  logBound: number;
}

class Rejection extends RejectingSampler {
  constructor(
    target: Survey,
    private readonly envelope: Envelope,
    private readonly ownFields: () => object,
  ) {
    super(target, Math.min(1, exp(target.cdf.logArea - envelope.logBound)));
  }

  protected propose(kernel: Kernel, stream: Address, { points, levels, hats }: Candidates, count: number): void {
    drawCandidates(this.envelope.proposal, stream, points, levels, count);
    kernel.view(hats, count).fill(1 + ROUNDING);
  }

  protected rescale(kernel: Kernel, points: Address, logs: Address, count: number): void {
    const { logPdf, logBound } = this.envelope;
    for (let i = 0; i < count; i++) {
      const logHat = logBound + logPdf(kernel.read(points, i));
      if (kernel.read(logs, i) > -Infinity) kernel.write(logs, i, kernel.read(logs, i) - logHat);
    }
  }

  toJSON(): SamplerSpec {
    return {
      type: "rejection",
      ...this.density.toJSON(),
      proposal: this.envelope.proposal.toJSON(),
      ...this.ownFields(),
    };
  }
}

function proposalLogPdf(proposal: object, stated: Density | undefined): ScalarFunction {
  const own: ScalarFunction | undefined =
    "logPdf" in proposal && typeof proposal.logPdf === "function" ? proposal.logPdf.bind(proposal) : undefined;
  // A stated density cannot make a named distribution reach where it does not.
  if (stated) return (x) => (own?.(x) === -Infinity ? -Infinity : stated.logPdf(x));
  if (own) return own;
  const message = "rejection.proposalPdf is missing: it must be given for a proposal that has no logPdf of its own.";
  throw new WasmonteError("invalid-argument", message, { field: "rejection.proposalPdf" });
}

/** The logarithm of the user's bound once it is checked, or of one that is searched for. */
function logBoundOf(target: Survey, logPdf: ScalarFunction, bound: number | undefined): number {
  const { x, value } = supremum((point) => {
    const height = target.density.uncheckedLogPdf(point);
    return height > -Infinity ? height - logPdf(point) : -Infinity;
  }, target);
  const fault = (problem: string): WasmonteError =>
    new WasmonteError("invalid-density", `rejection.proposal ${problem}. Use a wider or closer one, or pinv.`, {
      field: "rejection.proposal",
    });
  if (value === Infinity) throw fault(`has no density at x = ${x}, where the target has some`);
  if (!(target.cdf.logArea - value >= log(LEAST_ACCEPTANCE))) {
    throw fault(`is so far below the target at x = ${x} that under ${LEAST_ACCEPTANCE} of its draws would be accepted`);
  }
  if (bound === undefined) return value + LOG_MARGIN;
  if (value > log(bound) + ROUNDING) {
    throw invalid("rejection.bound", bound, `at least ${exp(value)}, the ratio of the densities at x = ${x}`);
  }
  const loosest = exp(target.cdf.logArea) / LEAST_ACCEPTANCE;
  if (bound > loosest) throw invalid("rejection.bound", bound, `at most ${loosest}, or too few draws are accepted`);
  return log(bound);
}

/** Rejection from a proposal of your own (von Neumann 1951). A density found above its bound is an error. */
export function rejection(options: RejectionOptions): Rejecting {
  const { proposal, proposalPdf, bound, ...fields } = parseOptions(schema, options, "rejection");
  const parametersOf = (formula: unknown): typeof fields.parameters =>
    typeof formula === "string" || proposalPdf === undefined ? fields.parameters : undefined;
  const density = new Density({ ...fields, parameters: parametersOf(fields.pdf ?? fields.logPdf) }, "rejection");
  const stated =
    proposalPdf === undefined
      ? undefined
      : new Density({ pdf: proposalPdf, parameters: parametersOf(proposalPdf) }, "rejection", "proposalPdf");
  const logPdf = proposalLogPdf(proposal, stated);
  const target = locateMass(density);
  const envelope = { proposal: proposal as ScalarSampler, logPdf, logBound: logBoundOf(target, logPdf, bound) };
  return new Rejection(target, envelope, () => ({
    ...(stated && { proposalPdf: stated.toJSON().pdf }),
    ...(bound !== undefined && { bound }),
  }));
}
