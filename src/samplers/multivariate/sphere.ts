import * as v from "valibot";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { kernelSampler, MAX_VECTOR_LENGTH } from "./kernel-sampler.js";

export const shapeSchema = v.strictObject({
  /** The coordinates of a point, from 1 to 100,000. */
  dimension: whole({ min: 1, max: MAX_VECTOR_LENGTH }),
});

export type ShapeOptions = v.InferInput<typeof shapeSchema>;

function roundSampler(type: "sphere" | "ball", options: ShapeOptions): VectorSampler {
  const { dimension } = parseOptions(shapeSchema, options, type);
  return kernelSampler({ type, dimension }, dimension, ({ wasm }, stream, out, count) =>
    wasm.fillSphere(stream, out, count, dimension, Number(type === "ball")),
  );
}

/** Uniform points at a distance of 1 from the origin. */
export function sphere(options: ShapeOptions): VectorSampler {
  return roundSampler("sphere", options);
}

/** Uniform points within a distance of 1 from the origin. */
export function ball(options: ShapeOptions): VectorSampler {
  return roundSampler("ball", options);
}
