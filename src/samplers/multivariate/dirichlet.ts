import * as v from "valibot";
import { Table } from "../../kernel/table.js";
import { real } from "../../validation/fields.js";
import { vectorOf } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import type { SamplerSpec, VectorSampler } from "../core/sampler.js";
import { kernelSampler, MAX_VECTOR_LENGTH } from "./kernel-sampler.js";
import { type ShapeOptions, shapeSchema } from "./sphere.js";

const schema = v.strictObject({
  /** The concentrations, each from 1e-100 to 1e15. */
  alpha: vectorOf(real({ min: 1e-100, max: 1e15 }), MAX_VECTOR_LENGTH),
});

export type DirichletOptions = v.InferInput<typeof schema>;

function dirichletSampler(spec: SamplerSpec, alpha: Float64Array): VectorSampler {
  const table = new Table(alpha);
  return kernelSampler(spec, alpha.length, (kernel, stream, out, count) =>
    kernel.wasm.fillDirichlet(stream, out, count, table.address(kernel), alpha.length),
  );
}

/** The Dirichlet distribution: shares that sum to 1. */
export function dirichlet(options: DirichletOptions): VectorSampler {
  const { alpha } = parseOptions(schema, options, "dirichlet");
  return dirichletSampler({ type: "dirichlet", alpha }, Float64Array.from(alpha));
}

/** Uniform points of the simplex: `dimension` numbers that are not negative and sum to 1. */
export function simplex(options: ShapeOptions): VectorSampler {
  const { dimension } = parseOptions(shapeSchema, options, "simplex");
  return dirichletSampler({ type: "simplex", dimension }, new Float64Array(dimension).fill(1));
}
