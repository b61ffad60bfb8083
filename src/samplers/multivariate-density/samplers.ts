import type { Restorer } from "../core/sampler.js";
import { coneTdr } from "./cone-tdr.js";
import { polyhedralTdr } from "./polyhedral-tdr.js";
import { uniformPolytope } from "./uniform-polytope.js";

/** The samplers of multivariate densities and polytopes, by the `type` of their specs. */
export const MULTIVARIATE_DENSITY_SAMPLERS = {
  coneTdr,
  polyhedralTdr,
  uniformPolytope,
} satisfies Record<string, Restorer>;
