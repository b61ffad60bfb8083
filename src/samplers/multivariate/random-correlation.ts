import * as v from "valibot";
import { invalid } from "../../errors.js";
import { Table } from "../../kernel/table.js";
import { real } from "../../validation/fields.js";
import { vectorOf } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { MAX_MATRIX_SIZE } from "./factor.js";
import { matrixSampler } from "./kernel-sampler.js";

const SUM_TOLERANCE = 1e-9;

const schema = v.strictObject({
  /** Up to 500 numbers that are not negative. Their mean is 1, within 1e-9. */
  eigenvalues: vectorOf(real({ min: 0 }), MAX_MATRIX_SIZE),
});

export type RandomCorrelationOptions = v.InferInput<typeof schema>;

/** Random correlation matrices with these eigenvalues, row after row. */
export function randomCorrelation(options: RandomCorrelationOptions): VectorSampler {
  const { eigenvalues } = parseOptions(schema, options, "randomCorrelation");
  const size = eigenvalues.length;
  const trace = eigenvalues.reduce((sum, x) => sum + x);
  if (Math.abs(trace / size - 1) > SUM_TOLERANCE) {
    throw invalid("randomCorrelation.eigenvalues", trace, `a list whose sum is ${size}, its length`);
  }
  const roots = new Table(Float64Array.from(eigenvalues, (x) => Math.sqrt((x * size) / trace)));
  return matrixSampler({ type: "randomCorrelation", eigenvalues }, size, (kernel, stream, out, work) =>
    kernel.wasm.drawCorrelation(stream, out, roots.address(kernel), size, work),
  );
}
