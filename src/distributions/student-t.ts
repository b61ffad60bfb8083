import * as v from "valibot";
import { real } from "../validation/fields.js";
import { createLaw, type Distribution } from "./parts/distribution.js";
import { methodFields } from "./parts/fields.js";
import { oddsRadius, powerProbabilities } from "./parts/powers.js";
import { signedLaw } from "./parts/signed.js";

export const studentTSchema = v.strictObject({
  /** The degrees of freedom, from 0.1 to 1e15. */
  df: real({ min: 0.1, max: 1e15 }),
  ...methodFields,
});

export type StudentTOptions = v.InferInput<typeof studentTSchema>;

/** Student's t law. */
export function studentT(options: StudentTOptions): Distribution {
  return createLaw("studentT", studentTSchema, options, ({ df }) =>
    signedLaw(
      powerProbabilities(oddsRadius(0.5, df / 2), 2, Math.sqrt(df)),
      ({ wasm }, stream, out, count) => wasm.fillStudentT(stream, out, count, df, 0),
      df > 1 ? { mean: 0, variance: df / Math.max(df - 2, 0) } : { mean: NaN, variance: NaN },
    ),
  );
}
