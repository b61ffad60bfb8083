import * as v from "valibot";
import { invalid } from "../../errors.js";
import { Table } from "../../kernel/table.js";
import { runningSums } from "../../numerics/running-sum.js";
import { real, whole } from "../../validation/fields.js";
import { vectorOf } from "../../validation/numbers.js";
import { parseOptions } from "../../validation/parse.js";
import type { VectorSampler } from "../core/sampler.js";
import { kernelSampler, MAX_VECTOR_LENGTH } from "./kernel-sampler.js";

const SUM_TOLERANCE = 1e-9;

const schema = v.strictObject({
  /** The number of trials, from 0 to 1e15. */
  n: whole({ min: 0, max: 1e15 }),
  /** The chance of each cell. They sum to 1, within 1e-9. */
  p: vectorOf(real({ min: 0, max: 1 }), MAX_VECTOR_LENGTH),
});

export type MultinomialOptions = v.InferInput<typeof schema>;

/** The multinomial distribution: how many of `n` trials fall in each cell. */
export function multinomial(options: MultinomialOptions): VectorSampler {
  const { n, p } = parseOptions(schema, options, "multinomial");
  const tails = runningSums([...p].reverse()).reverse();
  if (Math.abs(tails[0] - 1) > SUM_TOLERANCE) throw invalid("multinomial.p", tails[0], "a list whose sum is 1");
  // See `fillMultinomial`. The last cell that can be hit gets −0, and so takes all that is left.
  const shares = new Table(
    tails.map((tail, cell) => (2 * p[cell] > tail ? -(tails[cell + 1] ?? 0) / tail : p[cell] ? p[cell] / tail : 0)),
  );
  const cells = p.length;
  return kernelSampler({ type: "multinomial", n, p }, cells, (kernel, stream, out, count) =>
    kernel.wasm.fillMultinomial(stream, out, count, n, shares.address(kernel), cells),
  );
}
