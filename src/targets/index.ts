export { type ConeTdr, coneTdr, type ConeTdrOptions } from "./cone-tdr.js";
export { type PerfectSlice, perfectSlice, type PerfectSliceOptions } from "./perfect-slice.js";
export { type PolyhedralTdr, polyhedralTdr, type PolyhedralTdrOptions } from "./polyhedral-tdr.js";
export { type UniformPolytope, uniformPolytope, type UniformPolytopeOptions } from "./uniform-polytope.js";
export { type Gars, gars, type GarsInfo, type GarsOptions } from "./gars/gars.js";
export { type LikelihoodBounds, likelihoodBounds, type LikelihoodBoundsOptions } from "./gars/likelihood-bounds.js";
export type { GarsTerm } from "./gars/potential.js";
export { type PriorRejection, priorRejection, type PriorRejectionOptions } from "./gars/prior-rejection.js";
