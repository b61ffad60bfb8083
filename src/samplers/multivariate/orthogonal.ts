import * as v from "valibot";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { MAX_MATRIX_SIZE } from "./factor.js";
import { matrixSampler } from "./kernel-sampler.js";

const schema = v.strictObject({
  /** The rows of the square matrix, from 1 to 500. */
  rows: whole({ min: 1, max: MAX_MATRIX_SIZE }),
});

export type OrthogonalMatrixOptions = v.InferInput<typeof schema>;

/** Uniform (Haar) orthogonal matrices, row after row. Half of them are reflections. */
export function orthogonalMatrix(options: OrthogonalMatrixOptions): VectorSampler {
  const { rows } = parseOptions(schema, options, "orthogonalMatrix");
  return matrixSampler({ type: "orthogonalMatrix", rows }, rows, ({ wasm }, stream, out) =>
    wasm.drawOrthogonal(stream, out, rows),
  );
}
