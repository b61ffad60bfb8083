// A posterior by rejection from its prior (Martino and Míguez 2010, section III).
import * as v from "valibot";
import { invalid, WasmonteError } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { log } from "../../numerics/elementary.js";
import { either, oneOf, real } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { type Sampler, type SamplerSpec, ScalarSampler } from "../core/sampler.js";
import type { Invertible } from "../density/inverting-sampler.js";
import { drawCandidates, samplerField } from "../density/nested.js";
import { RejectionLoop } from "../density/rejection-loop.js";
import { ceilingFor } from "./hat.js";
import { boundFields, boundsOn } from "./likelihood-bounds.js";
import { floorOfSum } from "./minimum.js";
import { Potential } from "./potential.js";
import { middleOf } from "./stretch.js";
import { supportOf } from "./term.js";

/** At an acceptance of 1e-4, this many rejections in a row have a chance of e^−100. */
const MAX_REJECTIONS = 1_000_000;

const schema = v.strictObject({
  ...boundFields,
  /** Any sampler of single numbers. Its draws outside `domain` are rejected. */
  prior: samplerField(),
  /** Which of `likelihoodBounds` to use, or a number that V never falls below. Default: `"optimal"`. */
  bound: v.optional(
    either(oneOf(["lines", "bisection", "quadratic", "transform", "tangents", "optimal"]), real()),
    "optimal",
  ),
});
type Options = v.InferOutput<typeof schema>;
export type PriorRejectionOptions = v.InferInput<typeof schema>;

export interface PriorRejection extends Sampler {
  readonly info: {
    /** A draw of the prior is accepted with probability exp(bound − V). */
    bound: number;
    /** The candidates that this sampler has tried so far, and the draws that it has made. */
    trials: number;
    draws: number;
  };
}

function boundOf(potential: Potential, options: Options): number {
  const { bound } = options;
  const optimal = floorOfSum(potential.terms, potential.lower, potential.upper);
  if (!(Math.abs(optimal) < 1e12)) {
    const message = `priorRejection.terms must have a least sum within ±1e12, but it is ${optimal}. Correct them, or narrow the domain.`;
    throw new WasmonteError("invalid-density", message, { field: "priorRejection.terms" });
  }
  if (bound === "optimal") return optimal;
  const value = typeof bound === "number" ? bound : boundsOn(potential, options)[bound];
  if (value !== undefined && value <= optimal + 1e-7) return value;
  const expected = `"optimal", a number up to ${optimal}, or a bound whose assumptions these terms meet`;
  throw invalid("priorRejection.bound", bound, expected);
}

class PriorRejectionSampler extends ScalarSampler implements PriorRejection {
  private readonly potential: Potential;
  private readonly prior: ScalarSampler;
  private readonly bound: number;
  /** A point of the domain, which stands in for a candidate outside it. */
  private readonly inside: number;
  private readonly loop = new RejectionLoop(MAX_REJECTIONS, () => {
    const message = `priorRejection gave up after ${MAX_REJECTIONS} rejections in a row: the prior has too little mass where the likelihood is high. Use gars.`;
    return new WasmonteError("limit-exceeded", message, { field: "priorRejection.prior" });
  });

  constructor(options: Options) {
    super();
    this.potential = new Potential(options, "priorRejection");
    this.prior = options.prior as ScalarSampler;
    this.bound = boundOf(this.potential, options);
    // Without a distribution function, the prior may have any mass beyond a cliff.
    const cdf = (x: number): number => (options.prior as Partial<Invertible>).cdf?.(x) ?? 0.5;
    this.potential.checkCliffs((x) => log(Math.min(cdf(x), 1 - cdf(x))));
    const [first, second] = supportOf(this.potential.terms, this.potential.lower, this.potential.upper);
    this.inside = middleOf(first, second);
  }

  get info(): PriorRejection["info"] {
    return { bound: this.bound, trials: this.loop.trials, draws: this.loop.draws };
  }

  draw(kernel: Kernel, stream: Address, out: Address, count: number): void {
    const { lower, upper } = this.potential;
    const [points, levels, unused] = [count, count, count].map((size) => kernel.allocate(size));
    const logHats = kernel.filled(count, -this.bound);
    const trials = { points, logHats, levels, stride: 1, ceiling: ceilingFor(this.bound) };
    this.loop.fill(out, count, 1, (at, tried) => {
      drawCandidates(this.prior, stream, points, levels, tried);
      kernel.wasm.confineCandidates(points, levels, unused, tried, lower, upper, this.inside);
      return { tried, kept: this.potential.keepAccepted(kernel, trials, at, tried) };
    });
  }

  toJSON(): SamplerSpec {
    return { type: "priorRejection", ...this.potential.toJSON(), prior: this.prior.toJSON(), bound: this.bound };
  }
}

/** Exact draws from prior(x) · exp(−Σ potential(of(x))). The prior needs no density, and may be discrete. */
export function priorRejection(options: PriorRejectionOptions): PriorRejection {
  return new PriorRejectionSampler(parseOptions(schema, options, "priorRejection"));
}
