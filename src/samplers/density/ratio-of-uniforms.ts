import * as v from "valibot";
import { WasmonteError } from "../../errors.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { exp, log } from "../../numerics/elementary.js";
import { parseOptions } from "../../validation/parse.js";
import type { SamplerSpec } from "../core/sampler.js";
import { Density, densityFields } from "./density.js";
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

const schema = v.strictObject(densityFields);

export type RatioOfUniformsOptions = v.InferInput<typeof schema>;

/** The rectangle (0, 1) × (left, right) around the region of the density over exp(logTop), moved to `centre`. */
interface Rectangle {
  centre: number;
  logTop: number;
  left: number;
  right: number;
}

/** Gentle (2003), Algorithm 4.13: the sides are the extremes of √f and of (x − centre) · √f. */
function enclose(target: Survey): Rectangle {
  const { density } = target;
  const { x: centre, value } = supremum(density.uncheckedLogPdf, target);
  const logTop = value + LOG_MARGIN;
  const side = (direction: number): number => {
    const logReach = (x: number): number =>
      2 * log(Math.max(0, direction * (x - centre))) + density.uncheckedLogPdf(x) - logTop;
    return direction * exp((supremum(logReach, target).value + LOG_MARGIN) / 2);
  };
  return { centre, logTop, left: side(-1), right: side(1) };
}

class RatioOfUniforms extends RejectingSampler {
  constructor(
    target: Survey,
    private readonly rectangle: Rectangle,
  ) {
    super(target, exp(target.cdf.logArea - rectangle.logTop) / 2 / (rectangle.right - rectangle.left));
  }

  protected propose(
    { wasm }: Kernel,
    stream: Address,
    { points, levels, hats, scratch }: Candidates,
    count: number,
  ): void {
    const { centre, left, right } = this.rectangle;
    wasm.fillUniforms(stream, scratch, 2 * count);
    wasm.proposeRatios(scratch, points, levels, hats, count, centre, left, right);
  }

  protected rescale({ wasm }: Kernel, _: Address, logs: Address, count: number): void {
    wasm.affineBlock(logs, logs, count, 1, -this.rectangle.logTop);
  }

  toJSON(): SamplerSpec {
    return { type: "ratioOfUniforms", ...this.density.toJSON() };
  }
}

/**
 * The ratio-of-uniforms method (Kinderman and Monahan 1977), for a bounded density whose tails fall at least as fast
 * as 1/x². It finds its own bounding rectangle.
 */
export function ratioOfUniforms(options: RatioOfUniformsOptions): Rejecting {
  const target = locateMass(new Density(parseOptions(schema, options, "ratioOfUniforms"), "ratioOfUniforms"));
  const rectangle = enclose(target);
  const sampler = new RatioOfUniforms(target, rectangle);
  const { acceptance } = sampler.info;
  if (!(acceptance >= LEAST_ACCEPTANCE)) {
    const message = `Ratio of uniforms would accept only ${acceptance.toPrecision(2)} of its candidates, and the least allowed is ${LEAST_ACCEPTANCE}: the density has a pole at x = ${rectangle.centre}, a tail heavier than 1/x², or modes far apart. Use pinv.`;
    throw new WasmonteError("invalid-density", message);
  }
  return sampler;
}
