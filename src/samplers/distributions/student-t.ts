import * as v from "valibot";
import { real } from "../../validation/fields.js";
import type { Draw } from "./parts/definition.js";
import { createDistribution, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { oddsRadius, powerProbabilities } from "./parts/powers.js";
import { defineSigned } from "./parts/signed.js";

export const studentTSchema = v.strictObject({
  /** The degrees of freedom, from 0.1 to 1e15. */
  df: real({ min: 0.1, max: 1e15 }),
  ...methodFields,
});

export type StudentTOptions = v.InferInput<typeof studentTSchema>;

/** Past this, two gammas are so close that their ratio loses digits. */
const MOST_DF_BY_RATIO = 1000;

/** Cacoullos (1965): t is √df · sinh(½ log(Y / X)) for two gammas of shape df/2, and those are drawn in SIMD. */
function drawWith(df: number): Draw {
  return ({ wasm }, stream, out, count) => {
    if (df < 2 || df > MOST_DF_BY_RATIO) return wasm.fillStudentT(stream, out, count, df, 0);
    wasm.fillBetaLogOdds(stream, out, count, df / 2, df / 2);
    wasm.affineBlock(out, out, count, 0.5, 0);
    wasm.sinhDraws(out, count);
    wasm.affineBlock(out, out, count, Math.sqrt(df), 0);
  };
}

/** Student's t distribution. */
export function studentT(options: StudentTOptions): Distribution {
  return createDistribution("studentT", studentTSchema, options, ({ df }) => {
    const size = powerProbabilities(oddsRadius(0.5, df / 2), 2, Math.sqrt(df));
    const moments = df > 1 ? { mean: 0, variance: df / Math.max(df - 2, 0) } : { mean: NaN, variance: NaN };
    return defineSigned(size, drawWith(df), moments);
  });
}
