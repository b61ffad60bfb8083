import * as v from "valibot";
import { pow } from "../../numerics/elementary.js";
import { incompleteGamma } from "../../numerics/incomplete-gamma.js";
import { whole } from "../../validation/fields.js";
import { parseOptions } from "../../validation/parse.js";
import { cellOfTuple, checkUniforms, type TestResult } from "./test-result.js";

const LEAST_BIRTHDAYS = 1 << 10;
/** With more, a pair would need more than the leading 22 bits of each uniform. */
const MOST_BIRTHDAYS = 1 << 19;
/** For n birthdays the year has about this times n² days, so that about n / 256 spacings repeat. */
const SPARSENESS = 64;

const schema = v.strictObject({
  /** The uniforms that make up one birthday, from 2 to 8. Default: 2. */
  dimension: v.optional(whole({ min: 2, max: 8 }), 2),
});

/** The tuples of `birthdaySpacingsTest`. */
export type BirthdaySpacingsTestOptions = v.InferInput<typeof schema>;

/**
 * Marsaglia's (1985) test, which finds lattices. Each tuple of uniforms picks a day of a long year, and the statistic
 * counts the gaps between successive birthdays that repeat an earlier gap. It needs 1,024 tuples, and reads at most 2^19.
 */
export function birthdaySpacingsTest(values: ArrayLike<number>, options: BirthdaySpacingsTestOptions = {}): TestResult {
  const { dimension } = parseOptions(schema, options);
  checkUniforms(values, dimension * LEAST_BIRTHDAYS);
  const n = Math.min(Math.floor(values.length / dimension), MOST_BIRTHDAYS);
  const cells = Math.round(pow(SPARSENESS * n * n, 1 / dimension));
  const days = pow(cells, dimension);
  const birthdays = new Float64Array(n).map((_, i) => cellOfTuple(values, i * dimension, dimension, cells)).sort();
  const gaps = birthdays.map((day, i) => (i + 1 < n ? birthdays[i + 1] : birthdays[0] + days) - day).sort();
  const statistic = gaps.reduce((repeats, gap, i) => repeats + Number(i > 0 && gap === gaps[i - 1]), 0);

  // The count is nearly Poisson with mean n³ / (4 · days). The second term allows for gaps that come three times.
  const crowding = (n * n) / days;
  const mean = n * crowding * (1 / 4 - crowding / 18);
  const atLeast = (count: number): number => (count === 0 ? 1 : incompleteGamma(count, mean).lower);
  // Counting half the chance of a tie keeps repeated p-values centred.
  return { statistic, pValue: (atLeast(statistic) + atLeast(statistic + 1)) / 2 };
}
