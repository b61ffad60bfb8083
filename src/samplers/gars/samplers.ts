import type { Restorer } from "../core/sampler.js";
import { restoringField } from "../density/nested.js";
import { restoreGars } from "./gars.js";
import { priorRejection } from "./prior-rejection.js";

/** The generalised rejection samplers, by the `type` of their specs. */
export const GARS_SAMPLERS = {
  gars: restoringField("factor", restoreGars),
  priorRejection: restoringField("prior", priorRejection),
} satisfies Record<string, Restorer>;
