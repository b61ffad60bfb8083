import * as v from "valibot";
import { Table } from "../../kernel/table.js";
import { real } from "../../validation/fields.js";
import { parseOptions, parseValue } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { covarianceFactor, matrixField } from "./factor.js";
import { matrixSampler } from "./kernel-sampler.js";

const schema = v.strictObject({
  /** The degrees of freedom: above the rows of `scale` less one, and up to 1e15. */
  df: real(),
  /** A covariance matrix of up to 500 rows. The mean is `df` times it. */
  scale: matrixField,
});

export type WishartOptions = v.InferInput<typeof schema>;

/** The Wishart distribution: the scatter matrix of `df` centred normal vectors, row after row. */
export function wishart(options: WishartOptions): VectorSampler {
  const { df, scale } = parseOptions(schema, options, "wishart");
  const size = scale.length;
  parseValue(real({ above: size - 1, max: 1e15 }), df, "wishart.df");
  const factor = new Table(covarianceFactor(scale, "wishart.scale"));
  return matrixSampler({ type: "wishart", df, scale }, size, (kernel, stream, out, work) =>
    kernel.wasm.drawWishart(stream, out, factor.address(kernel), size, df, work),
  );
}
