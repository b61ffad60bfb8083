export { type ConeTdr, coneTdr, type ConeTdrOptions } from "./cone-tdr.js";
export { type PolyhedralTdr, polyhedralTdr, type PolyhedralTdrOptions } from "./polyhedral-tdr.js";
export { type UniformPolytope, uniformPolytope, type UniformPolytopeOptions } from "./uniform-polytope.js";
