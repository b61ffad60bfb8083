import * as v from "valibot";
import { invalid } from "../../errors.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { bigWhole } from "../big-whole.js";
import { algorithmOf, generatorField, plainGenerator } from "../generator-table.js";
import { MOST_SPECTRAL_DIMENSIONS, type SpectralFigure, spectralFigure } from "../spectral.js";

const schema = v.strictObject({
  /** A congruential, combined or multiple recursive generator. For `pcg64` this tests the recurrence inside it. */
  generator: generatorField,
  /** The longest tuples, from 2 to 8. Default: 8. */
  dimensions: v.optional(whole({ min: 2, max: MOST_SPECTRAL_DIMENSIONS }), MOST_SPECTRAL_DIMENSIONS),
  /** Test every `stride`-th output, as a leapfrogged stream has them. Default: 1. */
  stride: v.optional(bigWhole(1, 512), 1),
});

/** Which lattices `spectralTest` measures. */
export type SpectralTestOptions = v.InferInput<typeof schema>;

/** How evenly a generator's tuples fill the cube over its whole period: one figure for each length above its order. */
export function spectralTest(options: SpectralTestOptions): SpectralFigure[] {
  const { generator, dimensions, stride } = parseOptions(schema, options);
  const recurrence = algorithmOf(plainGenerator(generator)).recurrence?.(BigInt(stride));
  if (!recurrence)
    throw invalid("generator", generator, "a congruential, combined or multiple recursive one", "unsupported");
  const first = recurrence.coefficients.length + 1;
  if (dimensions < first)
    throw invalid("dimensions", dimensions, `at least ${first}, for a recurrence of order ${first - 1}`);
  return Array.from({ length: dimensions - first + 1 }, (_, i) => spectralFigure(recurrence, first + i));
}
