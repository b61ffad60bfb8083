import * as v from "valibot";
import { kernel } from "../../kernel/kernel.js";
import { normalCdf, normalLogPdf, normalQuantile } from "../../numerics/normal.js";
import { type Rng, streamOf } from "../../random/rng.js";
import { parseOptions } from "../../validation/parse.js";
import type { Sampler } from "../core/sampler.js";
import { NORMAL_KERNELS, type NormalMethod, normalMethodField } from "../core/standard-normal.js";
import { located } from "./parts/change.js";
import { type Definition, type Draw, extend } from "./parts/definition.js";
import { type Distribution, NamedDistribution } from "./parts/distribution.js";
import { positionField, scaleField } from "./parts/fields.js";
import { type DrawEach, type PerDraw, perDraw } from "./parts/per-draw.js";
import { symmetric, defineSymmetric } from "./parts/symmetric.js";

export const normalSchema = v.strictObject({
  /** Within ±1e100. Default: 0. */
  mean: v.optional(positionField, 0),
  /** The standard deviation, from 1e-100 to 1e100. Default: 1. */
  sd: v.optional(scaleField, 1),
  /** Default: `"ziggurat"`, the fastest. */
  method: v.optional(normalMethodField, "ziggurat"),
});

export type NormalOptions = v.InferInput<typeof normalSchema>;

export function defineNormal(mean: number, sd: number, method: NormalMethod = "ziggurat"): Definition {
  const standard = defineSymmetric(
    symmetric(normalLogPdf, (x) => normalCdf(-x)),
    normalQuantile,
    ({ wasm }, block, count) => wasm.normalQuantileBlock(block, block, count),
    1,
  );
  const draw: Draw = ({ wasm }, stream, out, count) => wasm[NORMAL_KERNELS[method]](stream, out, count);
  return located(extend(standard, { draw }), { location: mean, scale: sd });
}

/** Single draws skip the blocks, as a user's own simulation makes them one at a time. */
class ZigguratNormal extends NamedDistribution {
  constructor(private readonly parameters: v.InferOutput<typeof normalSchema>) {
    super(defineNormal(parameters.mean, parameters.sd), "normal", parameters);
  }

  protected override sampleOne(rng: Rng): number {
    const { mean, sd } = this.parameters;
    return kernel().wasm.drawZiggurat(streamOf(rng)) * sd + mean;
  }
}

/**
 * The normal distribution.
 * `normal.draw(rng, mean, sd)` makes one draw and builds nothing.
 */
export function normal(options?: NormalOptions): Distribution;
/** With an array of parameters, one entry for each draw, it offers draws alone. */
export function normal(options: PerDraw<NormalOptions, "mean" | "sd">): Sampler;
export function normal(options: PerDraw<NormalOptions, "mean" | "sd"> = {}): Sampler {
  const method = options?.method ?? "ziggurat";
  const drawEach: DrawEach = (active, stream, [means, sds], count) => {
    const { wasm } = active;
    const normals = active.allocate(count);
    wasm[NORMAL_KERNELS[method]](stream, normals, count);
    wasm.multiplyBlock(normals, sds, normals, count);
    wasm.addScaledBlock(normals, means, count, 1);
  };
  const varying = perDraw("normal", normalSchema, options, ["mean", "sd"], drawEach, drawEach);
  if (varying) return varying;
  const parameters = parseOptions(normalSchema, options, "normal");
  if (method === "ziggurat") return new ZigguratNormal(parameters);
  return new NamedDistribution(defineNormal(parameters.mean, parameters.sd, method), "normal", parameters);
}

/** `normal({ mean, sd }).sample(rng)` with nothing built, for parameters that change with each draw. */
normal.draw = (rng: Rng, mean = 0, sd = 1): number => {
  if (!(positionField.accepts(mean) && scaleField.accepts(sd))) parseOptions(normalSchema, { mean, sd }, "normal");
  return kernel().wasm.drawZiggurat(streamOf(rng)) * sd + mean;
};
