import type { Restorer } from "../sampling/sampler.js";
import { restoringField } from "../universal/nested.js";
import { coneTdr } from "./cone-tdr.js";
import { restoreGars } from "./gars/gars.js";
import { priorRejection } from "./gars/prior-rejection.js";
import { perfectSlice } from "./perfect-slice.js";
import { polyhedralTdr } from "./polyhedral-tdr.js";
import { uniformPolytope } from "./uniform-polytope.js";

/** The exact samplers for hard targets, by the `type` of their specs. */
export const TARGET_SAMPLERS = {
  coneTdr,
  gars: restoringField("factor", restoreGars),
  perfectSlice,
  polyhedralTdr,
  priorRejection: restoringField("prior", priorRejection),
  uniformPolytope,
} satisfies Record<string, Restorer>;
