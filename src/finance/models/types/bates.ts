// Heston's model with lognormal jumps (Bates 1996).
import * as v from "valibot";
import { withDividends } from "../dividends.js";
import { jumpFields, withJumps } from "../jumps.js";
import type { ModelType } from "../model.js";
import { heston, movedHeston } from "./heston.js";

const schema = v.strictObject({ ...heston.schema.entries, ...jumpFields });

export const bates: ModelType<typeof schema> = {
  schema,
  example: { ...heston.example, jumpIntensity: 0.5, jumpMean: -0.1, jumpSd: 0.15 },
  moved: movedHeston,
  create: ({ dividends, ...spec }) => withDividends(withJumps(heston.create(spec), spec), [dividends]),
};
