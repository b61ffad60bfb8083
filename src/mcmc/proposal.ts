// A proposal distribution: one that can be drawn from, and whose density is known.
import * as v from "valibot";
import { invalid, WasmonteError } from "../errors.js";
import { expressionField } from "../expression/index.js";
import { doubleAt } from "../kernel/address.js";
import { type Address, type Kernel, withKernel } from "../kernel/kernel.js";
import { log } from "../numerics/elementary.js";
import { fromLower, fromUpper } from "../numerics/tails.js";
import { BlockSampler, type Sampler, type VectorSampler } from "../samplers/core/sampler.js";
import { LogDensity, showPoint } from "../samplers/density/log-density.js";
import { quantileAt } from "../samplers/distributions/parts/definition.js";
import { NamedDistribution } from "../samplers/distributions/parts/distribution.js";
import type { Warning } from "../statistics/estimate.js";
import { field } from "../validation/fields.js";
import { logDensities } from "./chain.js";
import { isLightAlongRays } from "./proposal-rays.js";
import type { Target } from "./target.js";

export const proposalField = /* @__PURE__ */ field<Sampler | VectorSampler>(
  { kinds: ["object"], expected: "a sampler with fixed parameters, such as studentT({ df: 4 })" },
  (x) => x instanceof BlockSampler && x.drawCount === undefined,
);

/** The proposal's log-density, in the target's variables. Default: a named distribution's own. */
export const proposalLogPdfField = /* @__PURE__ */ v.optional(expressionField());

const REACHED_TAILS = [0.5, 0.1, 1e-2, 1e-3, 1e-4];
const UNREACHED_TAIL = 1e-12;

function checkCovers({ definition }: NamedDistribution, { lower: [lower], upper: [upper] }: Target): void {
  const [min, max] = definition.support;
  const end = [lower, upper].find((x) => definition.discrete && Number.isInteger(x) && x >= min && x <= max);
  if (end !== undefined) {
    const outward = end === lower ? -0.5 : 0.5;
    const message = `domain is open, so it leaves out ${end}, which the proposal draws. End it at ${end + outward} to take ${end} in, or at ${end - outward} to leave it out.`;
    throw new WasmonteError("invalid-argument", message, { field: "domain" });
  }
  // The domain is open, so for a distribution on the whole numbers it starts at the next one.
  const [least, most] = definition.discrete ? [Math.floor(lower) + 1, Math.ceil(upper) - 1] : [lower, upper];
  if (min <= least && max >= most) return;
  const message = `proposal reaches from ${min} to ${max}, and must cover the domain, from ${lower} to ${upper}. Use a wider distribution, or give a narrower domain.`;
  throw new WasmonteError("invalid-argument", message, { field: "proposal" });
}

export class Proposal {
  /** The density that the user stated, if any. */
  private readonly stated: Target | undefined;

  constructor(
    readonly sampler: BlockSampler,
    logPdf: string | undefined,
    private readonly target: Target,
  ) {
    const { variables, parameters } = target;
    if (sampler.dimension !== variables.length) {
      throw invalid("proposal.dimension", sampler.dimension, `${variables.length}, as for the target`);
    }
    if (sampler instanceof NamedDistribution) checkCovers(sampler, target);
    else if (logPdf === undefined) {
      const message = "proposalLogPdf is missing: it must be given for a proposal that is not a named distribution.";
      throw new WasmonteError("invalid-argument", message, { field: "proposalLogPdf" });
    }
    if (logPdf === undefined) return;
    this.stated = { ...target, logDensity: new LogDensity({ logPdf, parameters }, variables, "", "proposalLogPdf") };
  }

  /**
   * A warning if E[weight^power] comes from tails that no run reaches, which the samples themselves cannot show. A tail
   * of probability u adds about u · w^power to it. Weighted draws need the power 2. A chain also stays at a point for
   * about w steps, so its batches give a fair error only if the power 3 is settled.
   */
  tailWarnings(power: 2 | 3): Warning[] {
    const { sampler } = this;
    try {
      if (
        !(sampler instanceof NamedDistribution
          ? this.isLightAtQuantiles(sampler, power)
          : isLightAlongRays(sampler, this.stated!, this.target, power))
      )
        return [];
    } catch (error) {
      // A formula may fail that far out, which says nothing.
      if (error instanceof WasmonteError) return [];
      throw error;
    }
    const message =
      "The proposal's tails are too light for the target, so the errors are unreliable. Use a heavier one, such as studentT.";
    return [{ code: "dominant-sample", message }];
  }

  private isLightAtQuantiles(sampler: NamedDistribution, power: number): boolean {
    const logShare = (u: number): number =>
      withKernel((kernel) => {
        const points = [fromLower(u), fromUpper(u)].map((level) => quantileAt(sampler.definition, level));
        const heights = kernel.copyOut(logDensities(kernel, this.target, kernel.copyIn(points), 2), 2);
        return (
          log(u) +
          power *
            Math.max(...points.map((x, i) => (heights[i] > -Infinity ? heights[i] - sampler.logPdf(x) : -Infinity)))
        );
      });
    return logShare(UNREACHED_TAIL) > Math.max(...REACHED_TAILS.map(logShare));
  }

  /** Its log-density at each point, in scratch memory. All are finite. */
  logDensities(kernel: Kernel, points: Address, count: number): Address {
    const { sampler, stated, target } = this;
    const out = stated
      ? logDensities(kernel, stated, points, count)
      : kernel.copyIn(kernel.copyOut(points, count).map((x) => (sampler as NamedDistribution).logPdf(x)));
    for (let i = 0; i < count; i++) {
      if (Number.isFinite(kernel.read(out, i))) continue;
      const point = kernel.copyOut(doubleAt(points, sampler.dimension * i), sampler.dimension);
      if (point.every((x, d) => x > target.lower[d] && x < target.upper[d])) {
        const message = `The proposal's density must be positive and finite at the start and at its own draws, but is not at ${showPoint(point)}.`;
        throw new WasmonteError("invalid-density", message, { field: stated ? "proposalLogPdf" : "proposal" });
      }
      // The target has no density here, so any finite number gives the point no weight.
      kernel.write(out, i, 0);
    }
    return out;
  }
}
