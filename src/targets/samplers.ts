import type { Restorer } from "../sampling/sampler.js";
import { coneTdr } from "./cone-tdr.js";
import { perfectSlice } from "./perfect-slice.js";
import { polyhedralTdr } from "./polyhedral-tdr.js";
import { uniformPolytope } from "./uniform-polytope.js";

/** The exact samplers for hard targets, by the `type` of their specs. */
export const TARGET_SAMPLERS = {
  coneTdr,
  perfectSlice,
  polyhedralTdr,
  uniformPolytope,
} satisfies Record<string, Restorer>;
